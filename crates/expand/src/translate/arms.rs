//! Which text runs only on one outcome of a test.
//!
//! An arm of a form that the user wrote is its own text. An arm of a template stands for the pieces
//! of the user's text that the macro put in it, provided that it put them nowhere else.

use ir::{Arena, ExprId, Span};
use rustc_hash::FxHashMap;

use super::Expander;
use crate::body::ArmNote;
use crate::form::{Form, Shape};
use crate::index::Arm;
use crate::store::{ArmId, Mode};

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
    /// Whether every copy that macros made of this text is in this body.
    pub sees_all_copies: bool,
}

impl Candidate {
    fn note(&self, span: Span, owner: Span) -> Option<ArmNote> {
        let Condition {
            test,
            taken_when,
            key,
        } = self.condition;
        Some(ArmNote {
            arm: Arm {
                span,
                test,
                taken_when,
                key,
            },
            owner,
            code: self.code?,
            default: None,
        })
    }
}

impl Expander<'_> {
    /// Starts an arm made of `forms`. What is expanded from now on in this form is in it.
    pub(super) fn open_arm(
        &mut self,
        owner: Form,
        forms: &[Form],
        condition: Condition,
    ) -> Option<ArmId> {
        let (&first, &last) = (forms.first()?, forms.last()?);
        // A guess never runs, and neither the prelude nor a copy for macros is shown to the user.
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
        // Only the arm of a template needs pieces. That of a written form has its own text.
        self.context.arm = (!self.forms.is_written(owner)).then_some(arm);
        Some(arm)
    }

    pub(super) fn close_arm(&mut self, arm: Option<ArmId>, code: ExprId) {
        if let Some(arm) = arm {
            self.arms.candidates[arm].code = Some(code);
        }
    }

    /// Says that the arm ends in an `else` clause, which is left out if it only raises an error.
    pub(super) fn set_default(&mut self, arm: Option<ArmId>, default: Option<(ExprId, Form)>) {
        if let Some(arm) = arm {
            self.arms.candidates[arm].default = default;
        }
    }

    pub(super) fn arm(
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

    /// Takes note of one expansion of a written form.
    #[inline]
    pub(super) fn note_copy(&mut self, form: Form) {
        let (Some(arm), Mode::Normal) = (self.context.arm, self.context.mode) else {
            return;
        };
        // A lone name deep in a template is more likely an option of the macro than code to grey
        // out.
        if matches!(self.forms[form].shape, Shape::List(..))
            || self.arms.candidates[arm].first == form
        {
            self.arms.pieces.push((arm, form));
        }
    }

    /// Which of them only raise an error, or stand in unknown code, is for linking to say.
    pub(super) fn finish_arms(&mut self) {
        let Arms {
            candidates,
            mut pieces,
            sees_all_copies,
        } = std::mem::take(&mut self.arms);
        for candidate in candidates
            .values()
            .filter(|candidate| self.forms.is_written(candidate.owner))
        {
            let span = Span {
                end: self.forms[candidate.last].span.end,
                ..self.forms[candidate.first].span
            };
            let default = candidate
                .default
                .map(|(code, before)| (code, self.forms[before].span.end));
            let note = candidate.note(span, self.forms[candidate.owner].span);
            self.notes
                .arms
                .extend(note.map(|note| ArmNote { default, ..note }));
        }
        // A copy in another body may run, whatever becomes of the ones here.
        if pieces.is_empty() || !sees_all_copies {
            return;
        }

        // For each piece, how many of its copies are in arms, and how many there are.
        let mut copies = FxHashMap::<Span, (u32, u32)>::default();
        pieces.retain(|&(arm, _)| candidates[arm].code.is_some());
        pieces
            .iter()
            .for_each(|&(_, form)| copies.entry(self.forms[form].span).or_default().0 += 1);
        let binders = self
            .notes
            .occurrences
            .iter()
            .filter(|occurrence| occurrence.writes);
        let expressions = self.notes.forms.iter().map(|&(span, _)| span);
        for span in expressions.chain(binders.map(|binder| binder.span)) {
            copies.entry(span).and_modify(|(_, all)| *all += 1);
        }
        let copies_of = |form: Form| copies[&self.forms[form].span];
        // Text that also has a copy outside every arm, or that binds a name, is never greyed out.
        pieces.retain(|&(_, form)| copies_of(form).0 == copies_of(form).1);

        pieces.sort_by_key(|&(arm, form)| (arm, self.forms[form].span));
        // Neighbours in the text make one span, if each has a single copy. With more, they may be
        // dead in different cases.
        let continues = |&(arm, form): &(ArmId, Form), &(next_arm, next): &(ArmId, Form)| {
            let once = copies_of(form).0 == 1 && copies_of(next).0 == 1;
            arm == next_arm && (form == next || (once && self.forms[next].previous == Some(form)))
        };
        for run in pieces.chunk_by(continues) {
            let ((id, first), (_, last)) = (run[0], run[run.len() - 1]);
            let span = Span {
                end: self.forms[last].span.end,
                ..self.forms[first].span
            };
            self.notes.arms.extend(candidates[id].note(span, span));
        }
    }
}
