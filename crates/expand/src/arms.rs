//! Which text runs only on one outcome of a test.
//!
//! An arm of a form that the user wrote is its own text. An arm of a template stands for the pieces of the
//! user's text that the macro put in it, provided that it put them nowhere else.

use ir::{Arena, Datum, Expr, ExprId, Program, Role, Span};
use rustc_hash::FxHashMap;

use crate::Arm;
use crate::expander::{Expander, Mode};
use crate::form::{Form, Shape};

ir::id!(pub(crate) ArmId);

/// What takes an arm.
#[derive(Clone, Copy)]
pub(crate) struct Condition {
    pub test: ExprId,
    pub taken_when: bool,
    pub key: Option<ExprId>,
}

impl Condition {
    pub fn new(test: ExprId, taken_when: bool) -> Condition {
        Condition {
            test,
            taken_when,
            key: None,
        }
    }
}

#[derive(Clone)]
struct Candidate {
    condition: Condition,
    /// The form or clause that the arm is part of.
    owner: Form,
    first: Form,
    last: Form,
    code: Option<ExprId>,
    /// The code of a final `else` clause, and the clause before it.
    default: Option<(ExprId, Form)>,
}

#[derive(Clone, Default)]
pub(crate) struct Arms {
    candidates: Arena<ArmId, Candidate>,
    pieces: Vec<(ArmId, Form)>,
}

impl Expander<'_> {
    /// Starts an arm made of `forms`. What is expanded from now on in this form is in it.
    pub(crate) fn open_arm(
        &mut self,
        owner: Form,
        forms: &[Form],
        condition: Condition,
    ) -> Option<ArmId> {
        let (&first, &last) = (forms.first()?, forms.last()?);
        if self.context.mode != Mode::Normal || self.context.provided {
            return None;
        }
        let arm = self.arms.candidates.push(Candidate {
            condition,
            owner,
            first,
            last,
            code: None,
            default: None,
        });
        self.context.arm = (!self.forms.is_written(owner)).then_some(arm);
        Some(arm)
    }

    pub(crate) fn close_arm(&mut self, arm: Option<ArmId>, code: ExprId) {
        if let Some(arm) = arm {
            self.arms.candidates[arm].code = Some(code);
        }
    }

    /// Says that the arm ends in an `else` clause, which is left out if it only raises an error.
    pub(crate) fn set_default(&mut self, arm: Option<ArmId>, default: Option<(ExprId, Form)>) {
        if let Some(arm) = arm {
            self.arms.candidates[arm].default = default;
        }
    }

    pub(crate) fn arm(
        &mut self,
        owner: Form,
        forms: &[Form],
        condition: Condition,
        build: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let outer = self.context.arm;
        let arm = self.open_arm(owner, forms, condition);
        let code = build(self);
        self.close_arm(arm, code);
        self.context.arm = outer;
        code
    }

    /// Counts one expansion of a written form.
    #[inline]
    pub(crate) fn note_copy(&mut self, form: Form) {
        self.forms.nodes[form].copies += 1;
        let Some(arm) = self
            .context
            .arm
            .filter(|_| self.context.mode == Mode::Normal)
        else {
            return;
        };
        // A lone name deep in a template is more likely an option of the macro than code to grey out.
        if matches!(self.forms[form].shape, Shape::List(..))
            || self.arms.candidates[arm].first == form
        {
            self.arms.pieces.push((arm, form));
        }
    }

    pub(crate) fn finish_arms(&mut self) {
        let Arms {
            candidates,
            mut pieces,
        } = std::mem::take(&mut self.arms);
        let is_reported = |arm: &Candidate| {
            arm.code
                .is_some_and(|code| !only_raises(&self.program, code, 0))
        };
        let arm = |span,
                   Condition {
                       test,
                       taken_when,
                       key,
                   }| Arm {
            span,
            test,
            taken_when,
            key,
        };
        for (_, candidate) in candidates.iter() {
            let owner = &self.forms[candidate.owner];
            if self.forms.is_written(candidate.owner) && !owner.in_unknown && is_reported(candidate)
            {
                let last = match candidate.default {
                    Some((code, before)) if only_raises(&self.program, code, 0) => before,
                    _ => candidate.last,
                };
                let span = Span {
                    end: self.forms[last].span.end,
                    ..self.forms[candidate.first].span
                };
                self.index.arms.push(arm(span, candidate.condition));
            }
        }

        pieces.retain(|&(arm, _)| is_reported(&candidates[arm]));
        let mut in_arms = FxHashMap::<Form, u32>::default();
        pieces
            .iter()
            .for_each(|&(_, form)| *in_arms.entry(form).or_default() += 1);
        pieces.retain(|&(_, form)| {
            in_arms[&form] == self.forms[form].copies && !self.forms[form].in_unknown
        });
        pieces.sort_by_key(|&(arm, form)| (arm, self.forms[form].span));
        let continues = |&(arm, form): &(ArmId, Form), &(next_arm, next): &(ArmId, Form)| {
            let once = in_arms[&form] == 1 && in_arms[&next] == 1;
            arm == next_arm && (form == next || (once && self.forms[next].previous == Some(form)))
        };
        for run in pieces.chunk_by(continues) {
            let ((id, first), (_, last)) = (run[0], run[run.len() - 1]);
            let span = Span {
                end: self.forms[last].span.end,
                ..self.forms[first].span
            };
            self.index.arms.push(arm(span, candidates[id].condition));
        }
    }
}

const RAISERS: &[&str] = &[
    "raise",
    "raise-continuable",
    "raise-exception",
    "throw",
    "exit",
    "emergency-exit",
    "quit",
    "abort",
    "panic",
    "die",
    "fatal",
];

/// Whether a procedure of this name is taken to signal an error.
fn names_raiser(name: &str) -> bool {
    let stem = name.trim_end_matches(['!', '*', 'f']);
    stem.ends_with("error") || stem.ends_with("violation") || RAISERS.contains(&name)
}

/// Whether the expression ends by raising an error, through the user's own procedures too. Whatever
/// comes before that is taken to prepare the report.
fn only_raises(program: &Program, expr: ExprId, depth: u32) -> bool {
    let raises = |expr| depth < 8 && only_raises(program, expr, depth + 1);
    let is_constant =
        |expr, wanted: Datum| matches!(program[expr], Expr::Constant(id) if program[id] == wanted);
    match program[expr] {
        Expr::Sequence(parts) => match program[parts] {
            // A value may follow the error, for systems in which it returns.
            [.., before, last] if matches!(program[last], Expr::Constant(_)) => raises(before),
            ref parts => parts.last().is_some_and(|&last| raises(last)),
        },
        Expr::Let { body, .. } | Expr::Letrec { body, .. } => raises(body),
        Expr::Or { first, rest } => is_constant(first, Datum::Boolean(false)) && raises(rest),
        Expr::If {
            consequent,
            alternative,
            ..
        } => {
            raises(consequent)
                && (is_constant(alternative, Datum::Unspecified) || raises(alternative))
        }
        Expr::Unknown(unknown) => {
            matches!(program[unknown].cause, ir::Cause::Form(name) if names_raiser(name.as_str()))
        }
        Expr::Call(parts) => match (program[program[parts][0]], program[parts].get(1)) {
            (Expr::Primitive(row), Some(&operator)) if row.name() == "apply" => {
                is_raiser(program, operator, depth)
            }
            _ => is_raiser(program, program[parts][0], depth),
        },
        _ => false,
    }
}

fn is_raiser(program: &Program, operator: ExprId, depth: u32) -> bool {
    match program[operator] {
        Expr::Primitive(row) => names_raiser(row.name()),
        Expr::Variable(variable) => {
            names_raiser(program[variable].name.as_str())
                || program.procedure_in(variable).is_some_and(|lambda| {
                    match &*program[lambda].clauses {
                        // One that may return is not a raiser, though as an arm a bare check is let off.
                        [clause] if program[lambda].role == Role::Written && depth < 8 => {
                            !matches!(program[clause.body], Expr::If { .. })
                                && only_raises(program, clause.body, depth + 1)
                        }
                        _ => false,
                    }
                })
        }
        _ => false,
    }
}
