//! The states and frames of the machine.

use ir::{ExprId, LambdaId};
use smallvec::SmallVec;
use standard::Primitive;

/// Control, environment and continuation pointer. The store belongs to the [`Machine`], and the
/// time is part of the environment: it advances only when a procedure is entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State<Value, Env, Kont> {
    Eval { expr: ExprId, env: Env, kont: Kont },
    Return { value: Value, kont: Kont },
}

/// An expression in its environment: the place of a call or an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site<Env> {
    pub expr: ExprId,
    pub env: Env,
}

impl<Env> Site<Env> {
    /// Another expression in the same environment.
    #[inline]
    pub fn at(self, expr: ExprId) -> Site<Env> {
        Site { expr, ..self }
    }
}

/// What is left to do at a site once a value arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Frame<Value, Operands> {
    /// Choose an arm of an `If` or an `Or`.
    Branch,
    /// Go on with a `Sequence` at this position.
    Sequence { next: u32 },
    /// Finish a `Define` or a `Set`.
    Assign,
    /// Add to the evaluated parts of a `Call` or a `Let`: the paper's `ar` and `fn` frames in one.
    Operand { position: u32, done: Operands },
    /// Pass the values to the consumer of a `call-with-values`.
    Receive { consumer: Value },
    /// A handler has returned from a `raise` that does not allow it.
    Raised,
    /// Pass the value on. These are the continuation marks of the frame under this one.
    Marks { marks: Value },
}

/// One thing that an operator can be.
#[derive(Clone, Copy, Debug)]
pub enum Callee<Env, Continuation> {
    Closure(LambdaId, Env),
    Primitive(Primitive),
    Continuation(Continuation),
    /// Code that the machine cannot see.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Arguments<'a, Value> {
    pub fixed: &'a [Value],
    /// Stands for any number of further arguments. Only an abstract machine has lists of unknown
    /// length.
    pub more: Option<Value>,
}

impl<'a, Value: Copy> Arguments<'a, Value> {
    pub fn exactly(fixed: &'a [Value]) -> Self {
        Arguments { fixed, more: None }
    }

    /// The first `count` arguments and the others, if there can be that many.
    #[inline]
    pub fn split(self, count: usize) -> Option<(SmallVec<[Value; 6]>, Self)> {
        let (first, fixed) = self.fixed.split_at(count.min(self.fixed.len()));
        // There are so few that a call to copy them would cost more than this loop.
        let mut first: SmallVec<_> = first.iter().copied().collect();
        if first.len() < count {
            // `more` stands for any number of arguments, so it supplies all that are missing.
            first.resize(count, self.more?);
        }
        Some((
            first,
            Arguments {
                fixed,
                more: self.more,
            },
        ))
    }
}
