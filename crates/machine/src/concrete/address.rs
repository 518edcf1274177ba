//! What points into the store, each packed into one word.

use ir::ExprId;

use crate::state::Site;

/// The address of nothing: the end of a chain of scopes, frames or handlers.
pub const NOWHERE: usize = 0;

/// Two numbers in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Halves(u64);

impl Halves {
    #[inline]
    pub(super) const fn new(low: usize, high: u32) -> Halves {
        Halves(low as u64 | (high as u64) << 32)
    }

    #[inline]
    pub(super) fn low(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(super) fn high(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub(super) fn with_low(self, low: usize) -> Halves {
        Halves::new(low, self.high())
    }
}

/// The address of the innermost scope, and the time. All that a concrete machine needs of the time
/// is the call through which the user's code entered the system's, since errors there are placed at
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Env(pub(super) Halves);

const NO_CALLER: u32 = u32::MAX;

impl Env {
    pub(super) const TOP_LEVEL: Env = Env::at(NOWHERE);

    #[inline]
    pub(super) const fn at(scope: usize) -> Env {
        Env(Halves::new(scope, NO_CALLER))
    }

    #[inline]
    pub(super) fn scope(self) -> usize {
        self.0.low()
    }

    #[inline]
    pub(super) fn called_from(self, site: Site<Env>) -> Env {
        Env(Halves::new(self.scope(), place(site).0))
    }
}

/// The expression in the user's code that answers for what happens at a site.
#[inline]
pub fn place(site: Site<Env>) -> ExprId {
    match site.env.0.high() {
        NO_CALLER => site.expr,
        caller => ExprId(caller),
    }
}

/// The addresses of the top frame and of the chain of exception handlers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kont(Halves);

impl Kont {
    pub(super) const HALT: Kont = Kont::new(NOWHERE, NOWHERE);

    #[inline]
    pub(super) const fn new(frame: usize, handlers: usize) -> Kont {
        Kont(Halves::new(frame, handlers as u32))
    }

    #[inline]
    pub(super) fn frame(self) -> usize {
        self.0.low()
    }

    #[inline]
    pub(super) fn handlers(self) -> usize {
        self.0.high() as usize
    }
}

/// The address and the length of a list of operands or handlers, the latest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chain(pub(super) Halves);

impl Chain {
    #[inline]
    pub(super) fn at(address: usize) -> Chain {
        Chain(Halves::new(address, 0))
    }

    #[inline]
    pub(super) fn address(self) -> usize {
        self.0.low()
    }

    #[inline]
    pub(super) fn length(self) -> u32 {
        self.0.high()
    }
}
