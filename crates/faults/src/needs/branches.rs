//! What a test shows of variables, in each of its arms.

use ir::{Expr, ExprId};
use standard::{Kinds, Meaning, Model};

use super::knowledge::{Knowledge, Known};
use super::walk::{Walk, deeper};

/// What is known after a test has passed, and after it has failed.
type Arms = (Option<Knowledge>, Option<Knowledge>);

impl Walk<'_> {
    pub(super) fn test(&mut self, expr: ExprId, knowledge: Option<Knowledge>) -> Arms {
        let Some(knowledge) = knowledge else {
            return (None, None);
        };
        deeper(|| match self.program[expr] {
            Expr::If {
                test,
                consequent,
                alternative,
            } => {
                let (passed, failed) = self.test(test, Some(knowledge));
                let (one, other) = (
                    self.test(consequent, passed),
                    self.test(alternative, failed),
                );
                (
                    Knowledge::join(one.0, other.0),
                    Knowledge::join(one.1, other.1),
                )
            }
            Expr::Or { first, rest } => {
                let (passed, failed) = self.test(first, Some(knowledge));
                let (passed_later, failed) = self.test(rest, failed);
                (Knowledge::join(passed, passed_later), failed)
            }
            _ => match self.type_test(expr) {
                // This is `not`.
                Some((Kinds::FALSE, none, operand)) if none.is_empty() => {
                    let (passed, failed) = self.test(operand, Some(knowledge));
                    (failed, passed)
                }
                _ => match self.value(expr, knowledge) {
                    Some((kinds, knowledge)) => self.split(expr, kinds, knowledge),
                    None => (None, None),
                },
            },
        })
    }

    /// The kinds for which a predicate always holds, those for which it may, and its operand.
    fn type_test(&self, expr: ExprId) -> Option<(Kinds, Kinds, ExprId)> {
        let Expr::Call(parts) = self.program[expr] else {
            return None;
        };
        let [operator, operand] = self.program[parts] else {
            return None;
        };
        let Expr::Primitive(row) = self.program[operator] else {
            return None;
        };
        match *row.meaning() {
            Meaning::FirstOrder(Model::Test { always, sometimes }) => {
                Some((always, sometimes, operand))
            }
            _ => None,
        }
    }

    /// Whether what an expression showed of a variable is what it needed, and not what it tested.
    pub(super) fn is_use(&self, expr: ExprId) -> bool {
        matches!(self.program[expr], Expr::Call(_)) && self.type_test(expr).is_none()
    }

    /// Divides the ways after a test that has been evaluated, and has these kinds.
    pub(super) fn split(&self, test: ExprId, kinds: Kinds, mut knowledge: Knowledge) -> Arms {
        let program = self.program;
        let is_true = (Kinds::ANY - Kinds::FALSE, Kinds::empty(), test);
        let (always, sometimes, tested) = self.type_test(test).unwrap_or(is_true);
        // An unspecified value may be any.
        let (passing, failing) = (
            always | sometimes | Kinds::UNSPECIFIED,
            (Kinds::ANY - always) | Kinds::UNSPECIFIED,
        );
        let Expr::Variable(variable) = program[tested] else {
            self.sift(test, &mut knowledge);
            let can_pass = kinds != Kinds::FALSE;
            let can_fail = kinds.intersects(Kinds::FALSE | Kinds::UNSPECIFIED);
            return (
                can_pass.then(|| knowledge.clone()),
                can_fail.then_some(knowledge),
            );
        };
        let before = knowledge.get(program, variable);
        let arm = |allowed: Kinds| {
            // One that may be anything is of no more use for having a test that it might pass.
            let kinds = match before.kinds & allowed {
                kinds if before.kinds == Kinds::ANY => kinds - Kinds::UNSPECIFIED,
                kinds if kinds == Kinds::UNSPECIFIED => Kinds::ANY,
                kinds => kinds,
            };
            let known = Known {
                kinds,
                shown_by: Some(test),
                is_sifted: before.is_sifted || sometimes.intersects(before.kinds),
            };
            let mut knowledge = knowledge.clone();
            knowledge.set(program, variable, known);
            (!kinds.is_empty()).then_some(knowledge)
        };
        (arm(passing), arm(failing))
    }

    /// A procedure that we do not follow may keep out the very values that would fail.
    fn sift(&self, test: ExprId, knowledge: &mut Knowledge) {
        let program = self.program;
        let Expr::Call(parts) = program[test] else {
            return;
        };
        if let Expr::Primitive(row) = program[program[parts][0]]
            && matches!(row.meaning(), Meaning::FirstOrder(Model::Compare(_)))
        {
            return;
        }
        for &operand in &program[parts][1..] {
            if let Expr::Variable(variable) = program[operand] {
                let known = knowledge.get(program, variable);
                // What a use has shown is as the author means it, whatever is tested later.
                let is_from_use = known.shown_by.is_some_and(|expr| self.is_use(expr));
                if !is_from_use && known.kinds != Kinds::ANY {
                    let is_sifted = true;
                    knowledge.set(program, variable, Known { is_sifted, ..known });
                }
            }
        }
    }
}
