//! What is known of variables at one point of a procedure.

use ir::{Expr, ExprId, Program, VarId};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use standard::Kinds;

/// To forget a variable is always sound, and keeps a long procedure from taking quadratic time.
const MAX_VARIABLES: usize = 48;

/// What one value can be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Known {
    pub kinds: Kinds,
    /// The test or the use that showed it.
    pub shown_by: Option<ExprId>,
    /// Whether it has been through a test that we cannot follow, and which may keep it out.
    pub is_sifted: bool,
}

impl Known {
    pub fn of(kinds: Kinds) -> Known {
        Known {
            kinds,
            shown_by: None,
            is_sifted: false,
        }
    }

    pub fn join(self, other: Known) -> Known {
        // A use says more of what is needed than the test before it, and is more often the later.
        let shown_by = self.shown_by.max(other.shown_by);
        Known {
            kinds: self.kinds | other.kinds,
            shown_by,
            is_sifted: self.is_sifted || other.is_sifted,
        }
    }
}

/// It holds on every way to the point.
#[derive(Clone, Debug, Default)]
pub(super) struct Knowledge(SmallVec<[(VarId, Known); 6]>);

impl Knowledge {
    pub fn get(&self, program: &Program, variable: VarId) -> Known {
        match self.0.iter().find(|(known, _)| *known == variable) {
            Some(&(_, known)) => known,
            None => Known::of(by_definition(program, variable)),
        }
    }

    pub fn set(&mut self, program: &Program, variable: VarId, known: Known) {
        // Its value may be another by the next use.
        if program[variable].assigned {
            return;
        }
        if let Some(entry) = self.0.iter_mut().find(|(other, _)| *other == variable) {
            entry.1 = known;
            return;
        }
        if self.0.len() == MAX_VARIABLES {
            self.0.remove(0);
        }
        self.0.push((variable, known));
    }

    pub fn entries(&self) -> impl Iterator<Item = (VarId, Known)> {
        self.0.iter().copied()
    }

    pub fn without(&self, variables: &FxHashSet<VarId>) -> Knowledge {
        let is_other = |(variable, _): &(VarId, Known)| !variables.contains(variable);
        Knowledge(self.entries().filter(is_other).collect())
    }

    /// What holds after either of two ways, where `None` is a way that is never taken.
    pub fn join(one: Option<Knowledge>, other: Option<Knowledge>) -> Option<Knowledge> {
        let (mut joined, other) = match (one, other) {
            (Some(one), Some(other)) => (one, other),
            (one, other) => return one.or(other),
        };
        joined.0.retain(|(variable, known)| {
            let theirs = other.0.iter().find(|(other, _)| other == variable);
            if let Some(&(_, theirs)) = theirs {
                *known = known.join(theirs);
            }
            theirs.is_some()
        });
        Some(joined)
    }
}

fn by_definition(program: &Program, variable: VarId) -> Kinds {
    let variable = &program[variable];
    match variable.definition.map(|value| program[value]) {
        _ if variable.assigned => Kinds::ANY,
        Some(Expr::Lambda(_) | Expr::Primitive(_)) => Kinds::PROCEDURE,
        // `(define x)` leaves a variable for something else to fill.
        Some(Expr::Constant(datum)) if program[datum].kind() != Kinds::UNSPECIFIED => {
            program[datum].kind()
        }
        _ => Kinds::ANY,
    }
}
