//! The values that seem to go to several places, of which each may get only some.
//!
//! The analysis gives each callee of a call all of that call's arguments. So a handler in a table
//! seems to get its neighbours' too, and may in truth get none of them. It is the same with the arms
//! of a test on an operation's name, where the analysis cannot decide that test.

use flow::{Procedure, Variation};
use ir::{Expr, ExprId, Home, Role, VarId};
use rustc_hash::FxHashMap;
use standard::Kinds;

use crate::Analysis;
use crate::analysis::Call;

/// How far around a call to look for the tests that choose it.
const MAX_DEPTH: usize = 128;

/// How the arms of one test use one variable as an operand.
#[derive(Default)]
struct Uses {
    in_consequent: bool,
    in_alternative: bool,
    /// Whether one of those calls can return, so that the variable's values are of use there.
    can_return: bool,
}

impl Analysis {
    /// Lets each such place get anything, so that no failure rests on what it seems to get.
    pub(super) fn dispatched_arguments(&self) -> Variation {
        let program = self.program();
        let mut variation = Variation {
            variables: self.dispatched_by_tests(),
            ..Variation::default()
        };
        for (id, lambda) in program.lambdas.iter() {
            if matches!(lambda.role, Role::Standard(_) | Role::Internal)
                || !self.facts.is_dispatched(id)
            {
                continue;
            }
            for clause in &lambda.clauses {
                variation.variables.extend(&program[clause.parameters]);
            }
        }
        variation
    }

    /// The variables that go to one call or another, as a test on other local variables chooses.
    fn dispatched_by_tests(&self) -> Vec<VarId> {
        let program = self.program();
        let mut uses = FxHashMap::<(ExprId, VarId), Uses>::default();
        let reached = program
            .exprs
            .ids()
            .filter(|&expr| self.facts.is_reached(expr));
        for call in reached.filter_map(|expr| self.call(expr)) {
            for (position, &operand) in call.operands.iter().enumerate() {
                let Some(variable) = self.passed_on(operand) else {
                    continue;
                };
                if !self.may_need_kind(call, position) {
                    continue;
                }
                for (child, parent) in self.nesting().outwards(call.expr).take(MAX_DEPTH) {
                    if let Expr::If {
                        test, consequent, ..
                    } = program[parent]
                        && child != test
                        && self.outcome(test).is_none()
                    {
                        let uses = uses.entry((test, variable)).or_default();
                        uses.in_consequent |= child == consequent;
                        uses.in_alternative |= child != consequent;
                        uses.can_return |=
                            self.has_value(call.expr) && self.failure(call).is_none();
                    }
                }
            }
        }
        uses.retain(|&(test, variable), uses| {
            if !(uses.in_consequent && uses.in_alternative && uses.can_return) {
                return false;
            }
            // Whoever supplies the variable may supply what is tested too, and keep the two in step.
            let tested = self.variables_in(test);
            !tested.contains(&variable)
                && tested
                    .iter()
                    .any(|&other| program[other].home != Home::TopLevel)
        });
        uses.into_keys().map(|(_, variable)| variable).collect()
    }

    /// The local variable that an operand is, unless it was bound to a literal on the spot.
    fn passed_on(&self, operand: ExprId) -> Option<VarId> {
        let program = self.program();
        let Expr::Variable(variable) = program[operand] else {
            return None;
        };
        if program[variable].home == Home::TopLevel
            || program[variable].binder.is_none()
            || program.procedure_in(variable).is_some()
        {
            return None;
        }
        match self.value_given_to(operand).map(|value| program[value]) {
            Some(Expr::Constant(_) | Expr::Lambda(_)) => None,
            _ => Some(variable),
        }
    }

    /// Whether the callee needs the operand to be of some kind, or may. A loop only hands it on, and
    /// `display` takes anything.
    fn may_need_kind(&self, call: Call, position: usize) -> bool {
        if let Some(primitive) = self.standard_procedure(call.operator) {
            let parameter = primitive
                .signature()
                .and_then(|signature| signature.parameter(position));
            return parameter.is_some_and(|parameter| parameter.kinds != Kinds::ANY);
        }
        let callees = self.facts.callees(call.expr);
        let mut around = self.nesting().outwards(call.expr).take(MAX_DEPTH);
        !around.any(|(_, parent)| matches!(self.program()[parent], Expr::Lambda(lambda) if callees.contains(&Procedure::Lambda(lambda))))
    }
}
