//! One pass over the body of a procedure, in the order in which it runs.

use ir::{Expr, ExprId, Program, VarId};
use rustc_hash::FxHashSet;
use standard::Kinds;

use super::Conflict;
use super::knowledge::{Knowledge, Known};
use super::summary::{Body, Summaries, Summary};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// Finding what procedures return. What the user's procedures need is not yet known.
    Results,
    Needs,
    Conflicts,
}

/// The value of an expression, and what is known after it. `None` if it never has a value.
pub(super) type Outcome = Option<(Kinds, Knowledge)>;

pub(super) struct Walk<'a> {
    pub program: &'a Program,
    pub summaries: &'a Summaries,
    pub phase: Phase,
    /// Those of the body that is being walked, and what has been found of it.
    parameters: &'a [VarId],
    found: Summary,
    /// The variables that this body binds. Each call has its own, so they are nothing to a caller.
    bound: FxHashSet<VarId>,
    pub callees: Vec<Body>,
    pub steps: usize,
    pub conflicts: Vec<Conflict>,
    pub passed: FxHashSet<ExprId>,
}

impl<'a> Walk<'a> {
    pub fn new(program: &'a Program, summaries: &'a Summaries, phase: Phase) -> Walk<'a> {
        Walk {
            program,
            summaries,
            phase,
            parameters: &[],
            found: Summary::default(),
            bound: FxHashSet::default(),
            callees: Vec::new(),
            steps: 0,
            conflicts: Vec::new(),
            passed: FxHashSet::default(),
        }
    }

    pub fn body(&mut self, body: Body) -> Summary {
        let clause = body.of(self.program);
        self.parameters = &self.program[clause.parameters];
        self.bound = self.parameters.iter().copied().collect();
        let mut knowledge = Knowledge::default();
        if let (true, Some(&rest)) = (clause.rest, self.parameters.last()) {
            knowledge.set(self.program, rest, Known::of(Kinds::LIST));
        }
        if let Some((result, knowledge)) = self.value(clause.body, knowledge) {
            self.found.result = result;
            self.allow(&knowledge);
        }
        std::mem::take(&mut self.found)
    }

    pub fn top_level(&mut self, form: ExprId) {
        self.parameters = &[];
        self.value(form, Knowledge::default());
    }

    /// The procedure can end here without a failure, so its arguments may be all that they can be
    /// here.
    pub(super) fn allow(&mut self, knowledge: &Knowledge) {
        if self.phase == Phase::Needs {
            let known = |&parameter: &VarId| knowledge.get(self.program, parameter);
            let parameters = self.parameters.iter().map(known).collect();
            self.found.allow(parameters, knowledge.without(&self.bound));
        }
    }

    pub(super) fn leave(&mut self, knowledge: &Knowledge) {
        self.found.may_leave = true;
        self.allow(knowledge);
    }

    pub(super) fn value(&mut self, expr: ExprId, knowledge: Knowledge) -> Outcome {
        self.steps += 1;
        let program = self.program;
        let kinds = match program[expr] {
            Expr::Constant(datum) => program[datum].kind(),
            Expr::Variable(variable) => knowledge.get(program, variable).kinds,
            Expr::Primitive(_) | Expr::Lambda(_) => Kinds::PROCEDURE,
            Expr::Unknown(unknown) => {
                if !matches!(program[unknown].cause, ir::Cause::Variable(_)) {
                    self.leave(&knowledge);
                }
                Kinds::ANY
            }
            _ => return deeper(|| self.compound(expr, knowledge)),
        };
        Some((kinds, knowledge))
    }

    fn compound(&mut self, expr: ExprId, mut knowledge: Knowledge) -> Outcome {
        let program = self.program;
        match program[expr] {
            Expr::Call(parts) => self.call(expr, &program[parts], knowledge),
            Expr::If {
                test,
                consequent,
                alternative,
            } => {
                let (passed, failed) = self.test(test, Some(knowledge));
                let one = passed.and_then(|knowledge| self.value(consequent, knowledge));
                let other = failed.and_then(|knowledge| self.value(alternative, knowledge));
                either(one, other)
            }
            Expr::Or { first, rest } => {
                let (kinds, knowledge) = self.value(first, knowledge)?;
                let (passed, failed) = self.split(first, kinds, knowledge);
                let one = passed.map(|knowledge| (kinds - Kinds::FALSE, knowledge));
                let other = failed.and_then(|knowledge| self.value(rest, knowledge));
                either(one, other)
            }
            Expr::Let {
                variables,
                values,
                body,
            } => {
                let (kinds, mut knowledge) = self.operands(expr, &program[values], knowledge)?;
                self.bound.extend(&program[variables]);
                for (&variable, kinds) in program[variables].iter().zip(kinds) {
                    knowledge.set(program, variable, Known::of(kinds));
                }
                self.value(body, knowledge)
            }
            Expr::Letrec { variables, body } => {
                self.bound.extend(&program[variables]);
                self.value(body, knowledge)
            }
            Expr::Define { variable, value } => {
                let (kinds, mut knowledge) = self.value(value, knowledge)?;
                self.bound.insert(variable);
                knowledge.set(program, variable, Known::of(kinds));
                Some((Kinds::ANY, knowledge))
            }
            Expr::Set { value, .. } => {
                let (_, knowledge) = self.value(value, knowledge)?;
                Some((Kinds::UNSPECIFIED, knowledge))
            }
            Expr::Sequence(parts) => {
                let mut kinds = Kinds::ANY;
                for &part in &program[parts] {
                    (kinds, knowledge) = self.value(part, knowledge)?;
                }
                Some((kinds, knowledge))
            }
            _ => unreachable!("not compound"),
        }
    }
}

fn either(one: Outcome, other: Outcome) -> Outcome {
    let kinds = |outcome: &Outcome| outcome.as_ref().map_or(Kinds::empty(), |&(kinds, _)| kinds);
    let kinds = kinds(&one) | kinds(&other);
    let knowledge = |outcome: Outcome| outcome.map(|(_, knowledge)| knowledge);
    Some((kinds, Knowledge::join(knowledge(one), knowledge(other))?))
}

pub(super) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 * 1024, 2 * 1024 * 1024, step)
}
