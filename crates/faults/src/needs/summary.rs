//! What a call of a procedure tells its caller.

use ir::{Clause, LambdaId, Program};
use rustc_hash::FxHashMap;
use standard::Kinds;

use super::knowledge::{Knowledge, Known};

/// One clause of a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Body {
    pub lambda: LambdaId,
    pub clause: usize,
}

impl Body {
    pub fn of(self, program: &Program) -> &Clause {
        &program[self.lambda].clauses[self.clause]
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Summary {
    /// What it can return. Empty if it never does.
    pub result: Kinds,
    /// Whether it may leave in another way: by a continuation, by raising, or by unknown code.
    pub may_leave: bool,
    /// What each parameter must be for it to return or leave. `None` if no way to do so is known.
    pub needs: Option<Vec<Known>>,
    /// The same for its free variables.
    pub free: Option<Knowledge>,
}

pub(super) struct Summaries(FxHashMap<Body, (Summary, Vec<Body>)>);

impl Summaries {
    pub fn new(bodies: &[Body]) -> Summaries {
        let empty = |&body: &Body| (body, Default::default());
        Summaries(bodies.iter().map(empty).collect())
    }

    /// `None` for a procedure that is not one of the program's own.
    pub fn get(&self, body: Body) -> Option<&Summary> {
        self.0.get(&body).map(|(summary, _)| summary)
    }

    pub fn callers(&self, body: Body) -> &[Body] {
        &self.0[&body].1
    }

    pub fn add_caller(&mut self, callee: Body, caller: Body) {
        if let Some((_, callers)) = self.0.get_mut(&callee)
            && callers.last() != Some(&caller)
        {
            callers.push(caller);
        }
    }

    /// Joins what a walk found to the summary, and says whether that added anything.
    pub fn grow(&mut self, body: Body, found: Summary) -> bool {
        let (summary, _) = self.0.get_mut(&body).expect("each body has a summary");
        let before = (summary.result, summary.may_leave, summary.needed_kinds());
        summary.result |= found.result;
        summary.may_leave |= found.may_leave;
        if let (Some(needs), Some(free)) = (found.needs, found.free) {
            summary.allow(needs, free);
        }
        before != (summary.result, summary.may_leave, summary.needed_kinds())
    }
}

impl Summary {
    /// Adds one more way to return or leave, with what the variables are on that way.
    pub fn allow(&mut self, parameters: Vec<Known>, free: Knowledge) {
        self.free = Knowledge::join(self.free.take(), Some(free));
        match &mut self.needs {
            None => self.needs = Some(parameters),
            Some(needs) => {
                for (need, other) in needs.iter_mut().zip(parameters) {
                    *need = need.join(other);
                }
            }
        }
    }

    fn needed_kinds(&self) -> Option<Vec<Kinds>> {
        let needs = self.needs.as_ref()?;
        let free = self.free.iter().flat_map(Knowledge::entries);
        let all = needs.iter().copied().chain(free.map(|(_, need)| need));
        Some(all.map(|need| need.kinds).collect())
    }
}
