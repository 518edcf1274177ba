//! What a call needs of its operator and its operands, and what it then shows of them.

use ir::{Expr, ExprId, LambdaId, Role, VarId};
use smallvec::SmallVec;
use standard::{Kinds, Primitive};

use super::knowledge::{Knowledge, Known};
use super::summary::{Body, Summary};
use super::walk::{Outcome, Phase, Walk};
use super::{Conflict, Use, rows};

type Values = SmallVec<[Kinds; 6]>;

enum Callee {
    Standard(Primitive),
    Own(Body),
    Unknown,
}

impl<'a> Walk<'a> {
    /// Operands run in any order, so none may rely on what another shows.
    pub(super) fn operands(
        &mut self,
        whole: ExprId,
        operands: &[ExprId],
        before: Knowledge,
    ) -> Option<(Values, Knowledge)> {
        let (mut values, mut after) = (Values::new(), Some(before.clone()));
        for &operand in operands {
            let outcome = self.value(operand, before.clone());
            values.extend(outcome.as_ref().map(|&(kinds, _)| kinds));
            after = match (after, outcome) {
                (Some(after), Some((_, own))) => self.both(whole, after, &own),
                _ => None,
            };
        }
        Some((values, after?))
    }

    /// What holds once two operands have each had a value.
    fn both(&mut self, whole: ExprId, mut one: Knowledge, other: &Knowledge) -> Option<Knowledge> {
        for (variable, theirs) in other.entries() {
            let ours = one.get(self.program, variable);
            let kinds = ours.kinds & theirs.kinds;
            if kinds.is_empty() {
                self.conflict_beside(whole, variable, ours, theirs);
                self.allow(&Knowledge::default());
                return None;
            }
            if kinds != ours.kinds {
                one.set(self.program, variable, Known { kinds, ..theirs });
            }
        }
        Some(one)
    }

    /// What holds once a callee has got past its uses of the variables around it. It was called by
    /// name, so those are the caller's own.
    fn with_needs_of_free(
        &mut self,
        call: ExprId,
        mut knowledge: Knowledge,
        free: &Knowledge,
    ) -> Option<Knowledge> {
        for (variable, theirs) in free.entries() {
            let ours = knowledge.get(self.program, variable);
            let kinds = ours.kinds & theirs.kinds;
            if kinds.is_empty() {
                let is_from_use = theirs.shown_by.is_some_and(|expr| self.is_use(expr));
                if is_from_use && !ours.is_sifted {
                    self.conflict_beside(call, variable, ours, theirs);
                }
                self.allow(&knowledge);
                return None;
            }
            if kinds != ours.kinds {
                let is_sifted = ours.is_sifted || theirs.is_sifted;
                knowledge.set(
                    self.program,
                    variable,
                    Known {
                        kinds,
                        is_sifted,
                        ..theirs
                    },
                );
            }
        }
        Some(knowledge)
    }

    fn conflict_beside(&mut self, whole: ExprId, variable: VarId, ours: Known, theirs: Known) {
        let Some(Expr::Call(parts)) = theirs.shown_by.map(|call| self.program[call]) else {
            return;
        };
        let is_it = |&&part: &&ExprId| self.program[part] == Expr::Variable(variable);
        if let (Phase::Conflicts, Some(&culprit), Some(needed_by)) = (
            self.phase,
            self.program[parts].iter().find(is_it),
            theirs.shown_by,
        ) {
            self.conflicts.push(Conflict {
                call: whole,
                culprit,
                used: Use::Beside,
                needed: theirs.kinds,
                needed_by,
                found: ours.kinds,
                shown_by: ours.shown_by,
            });
        }
    }

    fn callee(&self, operator: ExprId, count: usize) -> Callee {
        let program = self.program;
        let of_lambda = |lambda: LambdaId| {
            let fits = |clause: &ir::Clause| match program[clause.parameters].len() {
                length if clause.rest => count + 1 >= length,
                length => count == length,
            };
            match (
                program[lambda].role,
                program[lambda].clauses.iter().position(fits),
            ) {
                (Role::Standard(row), Some(_)) => Callee::Standard(row),
                (_, Some(clause)) => Callee::Own(Body { lambda, clause }),
                (_, None) => Callee::Unknown,
            }
        };
        match program[operator] {
            Expr::Primitive(row) if row.signature().is_some_and(|all| all.accepts(count)) => {
                Callee::Standard(row)
            }
            Expr::Lambda(lambda) => of_lambda(lambda),
            Expr::Variable(variable) => program
                .procedure_in(variable)
                .map_or(Callee::Unknown, of_lambda),
            _ => Callee::Unknown,
        }
    }

    pub(super) fn call(&mut self, call: ExprId, parts: &[ExprId], knowledge: Knowledge) -> Outcome {
        let (values, mut knowledge) = self.operands(call, parts, knowledge)?;
        let (operands, count) = (&parts[1..], parts.len() - 1);
        let need = |kinds| Known {
            shown_by: Some(call),
            ..Known::of(kinds)
        };
        let operator = (parts[0], values[0]);
        self.require(
            call,
            operator,
            Use::Called,
            need(rows::CALLABLE),
            &mut knowledge,
        )?;
        let mut arguments = operands.iter().copied().zip(values[1..].iter().copied());
        let (result, may_leave) = match self.callee(parts[0], count) {
            Callee::Standard(row) => {
                for (position, argument) in arguments.enumerate() {
                    let needed = need(rows::needed(row, position, count));
                    self.require(
                        call,
                        argument,
                        Use::Argument(position),
                        needed,
                        &mut knowledge,
                    )?;
                }
                (rows::result(row, count), rows::may_leave(row, count))
            }
            Callee::Own(body) => match self.summaries.get(body) {
                Some(summary) => {
                    self.callees.push(body);
                    let needs = self.needs_of(summary)?;
                    let clause = body.of(self.program);
                    let parameters = &self.program[clause.parameters];
                    let required = &parameters[..parameters.len() - usize::from(clause.rest)];
                    for (position, (&parameter, &needed)) in required.iter().zip(needs).enumerate()
                    {
                        let used = Use::Parameter(position, parameter);
                        self.require(call, arguments.next()?, used, needed, &mut knowledge)?;
                    }
                    if let Some(free) = &summary.free {
                        knowledge = self.with_needs_of_free(call, knowledge, free)?;
                    }
                    // A procedure that never returns may be a loop that is meant to go on.
                    let is_endless = summary.result.is_empty() && self.phase != Phase::Results;
                    (summary.result, summary.may_leave || is_endless)
                }
                None => (Kinds::ANY, true),
            },
            Callee::Unknown => (Kinds::ANY, true),
        };
        if self.phase == Phase::Conflicts {
            self.passed.insert(call);
        }
        if may_leave {
            self.leave(&knowledge);
        }
        (!result.is_empty()).then_some((result, knowledge))
    }

    /// `None` while no way through the procedure has been found, and one may yet be.
    fn needs_of(&self, summary: &'a Summary) -> Option<&'a [Known]> {
        match (&summary.needs, self.phase) {
            (None, Phase::Needs) if !summary.result.is_empty() || summary.may_leave => None,
            // A procedure with no way through has a fault of its own, and its callers have none.
            (needs, _) => Some(needs.as_deref().unwrap_or_default()),
        }
    }

    /// `None` if the value cannot be what is needed. Otherwise it is that from here on.
    fn require(
        &mut self,
        call: ExprId,
        (culprit, found): (ExprId, Kinds),
        used: Use,
        needed: Known,
        knowledge: &mut Knowledge,
    ) -> Option<()> {
        let variable = match self.program[culprit] {
            Expr::Variable(variable) => Some(variable),
            _ => None,
        };
        // The other operands may have shown more since it was evaluated.
        let known = variable.map_or(Known::of(found), |variable| {
            knowledge.get(self.program, variable)
        });
        let kinds = known.kinds & needed.kinds;
        if kinds.is_empty() {
            // The fault is this procedure's own, so it says nothing of what callers should pass.
            if !matches!(used, Use::Parameter(..)) {
                self.allow(knowledge);
            }
            if self.phase == Phase::Conflicts && !known.is_sifted {
                self.conflicts.push(Conflict {
                    call,
                    culprit,
                    used,
                    needed: needed.kinds,
                    needed_by: needed.shown_by.unwrap_or(call),
                    found: known.kinds,
                    shown_by: known.shown_by,
                });
            }
            return None;
        }
        if let (Some(variable), true) = (variable, kinds != known.kinds) {
            let shown_by = Some(call);
            knowledge.set(
                self.program,
                variable,
                Known {
                    kinds,
                    shown_by,
                    ..known
                },
            );
        }
        Some(())
    }
}
