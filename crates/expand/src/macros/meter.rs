//! Stopping a macro that never ends, doubles or hoards.
//!
//! Each use that the user wrote has its own allowance of work, and so has each top-level form. When one
//! runs out, expansion unwinds to it and leaves it as unknown code.

use ir::ExprId;

use super::{MacroId, Transformer};
use crate::ProblemKind;
use crate::expander::Expander;
use crate::form::Form;
use crate::scope::ScopeId;

/// The work allowed to one use of a macro, and to all of them, beyond a share that grows with the text.
/// A unit is about ten bytes of forms.
const WORK_FOR_ONE: usize = 3_000_000;
const WORK_FOR_ALL: usize = 24_000_000;

/// How deeply the expanded code may nest.
const MAX_DEPTH: u32 = 10_000;

const WORK_BETWEEN_POLLS: usize = 50_000;

#[derive(Clone, Copy, Default)]
pub(super) struct Meter {
    /// The work that left no forms behind.
    steps: usize,
    /// The size of the text that was read.
    read: usize,
    /// The work done when the current allowance began.
    start: usize,
    next_poll: usize,
    is_halted: bool,
}

/// The allowance around the current one.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    spent: usize,
}

impl Expander<'_> {
    fn work_done(&self) -> usize {
        self.forms.size() + self.macros.meter.steps
    }

    pub(crate) fn note_text_read(&mut self, size: usize) {
        self.macros.meter.read += size;
    }

    /// Whether expansion may go on after this much more work.
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        self.macros.meter.steps += steps;
        let (
            done,
            Meter {
                read,
                start,
                next_poll,
                ..
            },
        ) = (self.work_done(), self.macros.meter);
        let is_over = done - start > WORK_FOR_ONE + 2 * read || done > WORK_FOR_ALL + 32 * read;
        self.macros.meter.is_halted |= is_over && !self.context.provided;
        if done > next_poll && !self.context.provided {
            self.macros.meter.next_poll = done + WORK_BETWEEN_POLLS;
            self.macros.meter.is_halted |= self.is_cancelled();
        }
        !self.macros.meter.is_halted
    }

    pub(super) fn halt(&mut self, culprit: MacroId) {
        self.macros.all[culprit].uses = u32::MAX / 2;
        self.macros.meter.is_halted = true;
    }

    /// Whether a compound form may be expanded here. A macro can share one form among many places, so
    /// this is work even where no macro is used.
    #[inline]
    pub(crate) fn can_descend(&mut self) -> bool {
        let meter = &mut self.macros.meter;
        meter.is_halted |= self.context.depth > MAX_DEPTH;
        meter.steps += 4;
        if meter.steps % 1024 < 4 {
            self.spend(0)
        } else {
            !meter.is_halted
        }
    }

    pub(crate) fn begin_allowance(&mut self) -> Allowance {
        let done = self.work_done();
        Allowance {
            spent: done - std::mem::replace(&mut self.macros.meter.start, done),
        }
    }

    /// Begins an allowance if the form is one that the user wrote and has not had one.
    pub(crate) fn refuel(&mut self, form: Form) -> Option<Allowance> {
        let is_fresh = self.forms.is_written(form)
            && !self.macros.meter.is_halted
            && !std::mem::replace(&mut self.forms.nodes[form].transcribed, true);
        is_fresh.then(|| self.begin_allowance())
    }

    /// Ends an allowance. If it ran out, names the cause and lets expansion go on.
    pub(crate) fn was_stopped(&mut self, outer: Allowance) -> bool {
        self.macros.meter.start = self.work_done() - outer.spent;
        if !std::mem::take(&mut self.macros.meter.is_halted) {
            return false;
        }
        let message = match self.busiest_macro() {
            Some(id) => {
                let culprit = &mut self.macros.all[id];
                (culprit.transformer, culprit.uses) = (Transformer::Failed, 0);
                format!(
                    "the macro `{}` was stopped, as its expansion seems endless or too large; its uses are unknown code",
                    culprit.name
                )
            }
            None => "this form is too large or too deeply nested to expand; it is unknown code"
                .to_string(),
        };
        self.report(ProblemKind::Limit, self.context.site, message);
        true
    }

    /// The user's macro that has been used most since the last one was stopped.
    fn busiest_macro(&self) -> Option<MacroId> {
        let used = self
            .macros
            .all
            .iter()
            .filter(|(_, candidate)| candidate.uses > 0 && candidate.source.is_some());
        used.max_by_key(|(_, candidate)| candidate.uses)
            .map(|(id, _)| id)
    }

    /// Expands a macro use within its own allowance, if it is due one.
    pub(crate) fn metered(
        &mut self,
        form: Form,
        scope: ScopeId,
        expand: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let allowance = self.refuel(form);
        let expr = expand(self);
        if allowance.is_some_and(|allowance| self.was_stopped(allowance)) {
            self.stopped_form(form, scope, &[])
        } else {
            expr
        }
    }

    /// Does work that is shared with other forms, and must not be lost when the current one is stopped.
    pub(crate) fn with_own_fuel<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (was_halted, outer) = (
            std::mem::take(&mut self.macros.meter.is_halted),
            self.begin_allowance(),
        );
        let result = work(self);
        (self.macros.meter.is_halted, self.macros.meter.start) =
            (was_halted, self.work_done() - outer.spent);
        result
    }
}
