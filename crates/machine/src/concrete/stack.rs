//! How environments and continuations lie in the store. A frame never changes once it is stored, so
//! a continuation is only an address, and can be entered any number of times.

use ir::{ExprId, VarId};

use super::address::{Chain, Env, Halves, Kont, NOWHERE};
use super::heap::Heap;
use super::value::Value;
use crate::state::{Frame, Site, State};

/// The cells of a scope that come before its values.
pub const SCOPE_HEADER: usize = 2;

/// The parts of a state that point into the store.
pub fn registers_of(state: State<Value, Env, Kont>) -> [Value; 2] {
    match state {
        State::Eval { env, kont, .. } => [Value::Env(env), Value::Continuation(kont)],
        State::Return { value, kont } => [value, Value::Continuation(kont)],
    }
}

pub fn with_registers(
    state: State<Value, Env, Kont>,
    registers: [Value; 2],
) -> State<Value, Env, Kont> {
    match (state, registers) {
        (State::Eval { expr, .. }, [Value::Env(env), Value::Continuation(kont)]) => {
            State::Eval { expr, env, kont }
        }
        (State::Return { .. }, [value, Value::Continuation(kont)]) => State::Return { value, kont },
        _ => unreachable!("collection changes only addresses"),
    }
}

impl Heap {
    /// A scope is a block labelled with its first variable: the scope around it, then the values.
    #[inline(always)]
    pub fn extend(&mut self, env: Env, variables: &[VarId], values: &[Value]) -> Env {
        // No reference can name an empty scope, so none is stored.
        let Some(first) = variables.first() else {
            return env;
        };
        let address = self.store([
            Value::Header(Halves::new(1 + variables.len(), first.0)),
            Value::Env(env),
        ]);
        // The variables of a `letrec` are marked, so that a read before the definition is an error.
        if values.is_empty() {
            self.cells
                .resize(address + SCOPE_HEADER + variables.len(), Value::Unassigned);
        }
        // Not one copy of the slice: most scopes are too short to be worth the call.
        for &value in values {
            self.cells.push(value);
        }
        Env(env.0.with_low(address))
    }

    /// The scope at an address: its first variable, and the environment around it.
    #[inline]
    pub fn scope(&self, address: usize) -> Option<(VarId, Env)> {
        match *self.cells.get(address..address + 2)? {
            [Value::Header(header), Value::Env(outer)] => Some((VarId(header.high()), outer)),
            _ => None,
        }
    }

    /// The cell of a local variable. A macro's transformer can name one that is not in its
    /// environment.
    #[inline(always)]
    pub fn locate(&self, mut env: Env, scope: VarId, index: u32) -> Option<usize> {
        loop {
            let (first, outer) = self.scope(env.scope())?;
            // Scopes are lexical, so the nearest with this label is the binding in force.
            if first == scope {
                return Some(env.scope() + SCOPE_HEADER + index as usize);
            }
            env = outer;
        }
    }

    #[inline(always)]
    pub fn link(&mut self, value: Value, rest: Chain) -> Chain {
        Chain(Halves::new(
            self.store([value, Value::Chain(rest)]),
            rest.length() + 1,
        ))
    }

    #[inline]
    pub fn unlink(&self, chain: Chain) -> Option<(Value, Chain)> {
        match *self.cells.get(chain.address()..chain.address() + 2)? {
            [value, Value::Chain(rest)] if chain.address() != NOWHERE => Some((value, rest)),
            _ => None,
        }
    }

    /// A frame is a block labelled with its expression: the environment, the continuation under it,
    /// and two cells that tell what is left to do.
    #[inline(always)]
    pub fn push_frame(&mut self, site: Site<Env>, frame: Frame<Value, Chain>, kont: Kont) -> Kont {
        // Every cell is an ordinary value, so the collector needs no rule for frames.
        let (task, detail) = match frame {
            Frame::Operand { position, done } => {
                (Value::Fixnum(position.into()), Value::Chain(done))
            }
            Frame::Sequence { next } => (Value::Fixnum(next.into()), Value::Null),
            Frame::Branch => (Value::True, Value::Null),
            Frame::Assign => (Value::Unassigned, Value::Null),
            Frame::Receive { consumer } => (Value::Null, consumer),
            Frame::Raised => (Value::False, Value::Null),
            Frame::Marks { marks } => (Value::Unspecified, marks),
        };
        let header = Value::Header(Halves::new(4, site.expr.0));
        Kont::new(
            self.store([
                header,
                Value::Env(site.env),
                Value::Continuation(kont),
                task,
                detail,
            ]),
            kont.handlers(),
        )
    }

    /// The top frame of a continuation that has one, and the continuation under it.
    #[inline(always)]
    pub fn frame(&self, kont: Kont) -> (Site<Env>, Frame<Value, Chain>, Kont) {
        let [
            Value::Header(header),
            Value::Env(env),
            Value::Continuation(under),
            task,
            detail,
        ] = self.cells[kont.frame()..][..5]
        else {
            unreachable!("not a frame")
        };
        let frame = match (task, detail) {
            (Value::Fixnum(position), Value::Chain(done)) => Frame::Operand {
                position: position as u32,
                done,
            },
            (Value::Fixnum(next), _) => Frame::Sequence { next: next as u32 },
            (Value::True, _) => Frame::Branch,
            (Value::Unassigned, _) => Frame::Assign,
            (Value::Null, consumer) => Frame::Receive { consumer },
            (Value::Unspecified, marks) => Frame::Marks { marks },
            _ => Frame::Raised,
        };
        (
            Site {
                expr: ExprId(header.high()),
                env,
            },
            frame,
            under,
        )
    }
}
