//! Calls of a standard procedure with a number of arguments that the table does not allow. The
//! user's system may allow it, so such a call must not be all that keeps later code from running.

use ir::{Clause, LambdaId, Program, Role};
use standard::Primitive;

/// How many arguments a call gives.
#[derive(Clone, Copy, Default)]
pub struct Given {
    pub fixed: usize,
    /// Whether any number more may follow.
    pub is_open: bool,
}

impl Given {
    #[inline]
    pub fn misfits_primitive(self, primitive: Primitive) -> bool {
        primitive.signature().is_some_and(|signature| {
            let may_reach = self.is_open && self.fixed < signature.required;
            !signature.accepts(self.fixed) && !may_reach
        })
    }

    /// False unless it is the prelude's definition of a standard procedure.
    #[inline]
    pub fn misfits_closure(self, program: &Program, lambda: LambdaId) -> bool {
        let fits = |clause: &Clause| {
            let required = program[clause.parameters].len() - usize::from(clause.rest);
            let has_enough = self.is_open || self.fixed >= required;
            has_enough && (clause.rest || self.fixed <= required)
        };
        matches!(program[lambda].role, Role::Standard(_))
            && !program[lambda].clauses.iter().any(fits)
    }
}
