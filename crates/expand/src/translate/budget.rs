//! Stopping a macro that never ends, doubles or hoards, and work that nobody waits for.

use ir::ExprId;

use super::{Expander, Work};
use crate::body::Topic;
use crate::form::Form;
use crate::ids::{MacroId, ScopeId};
use crate::meter::Allowance;
use crate::scope::Denotation;

/// How deeply the expanded code may nest.
const MAX_DEPTH: u32 = 10_000;

impl Expander<'_> {
    /// Whether expansion may go on after this much more work.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.meter.spend(steps, self.forms.size());
        if self.meter.is_poll_due() {
            self.poll();
        }
        !self.meter.is_halted && !self.was_cancelled
    }

    fn poll(&mut self) {
        // Shared work is short in real code, and the next request will want it. To cut it short
        // spoils all that is kept.
        let may_stop = self.work == Work::Item || self.meter.is_long();
        if may_stop && self.caller.is_cancelled() {
            self.was_cancelled = true;
            self.files.is_spoilt |= self.work != Work::Item;
        }
    }

    pub(super) fn halt(&mut self, culprit: MacroId) {
        // The count makes it the busiest macro, which is the one that gets the blame.
        self.macro_counts.insert(culprit, u32::MAX / 2);
        self.meter.is_halted = true;
    }

    /// Whether a compound form may be expanded here. A macro can share one form among many places,
    /// so this is work even where no macro is used.
    #[inline]
    pub(super) fn can_descend(&mut self) -> bool {
        self.meter.is_halted |= self.context.depth > MAX_DEPTH;
        if self.meter.tick() {
            self.spend(0)
        } else {
            !self.meter.is_halted && !self.was_cancelled
        }
    }

    /// Begins an allowance if the form is one that the user wrote and has not had one.
    pub(super) fn refuel(&mut self, form: Form) -> Option<Allowance> {
        // A macro that copies a written form, or loops back to it, must not earn more work with
        // each copy.
        let is_fresh =
            self.forms.is_written(form) && !self.meter.is_halted && self.refuelled.insert(form);
        is_fresh.then(|| self.meter.begin_allowance())
    }

    /// Ends an allowance. If it ran out, names the cause and lets expansion go on.
    pub(super) fn was_stopped(&mut self, outer: Allowance) -> bool {
        if !self.meter.end_allowance(outer) {
            return false;
        }
        let Some(id) = self.busiest_macro().or_else(|| self.top_macro()) else {
            let message =
                "this form is too large or too deeply nested to expand; it is unknown code";
            self.report_limit(self.context.site, Topic::Size, message.to_string());
            return true;
        };
        // Trying it again at each use would cost as much each time.
        self.macro_counts.remove(&id);
        self.modules[self.context.module].stopped.push(id);
        self.unsettle();
        let name = self.macros[id].name;
        let message = format!(
            "the macro `{name}` was stopped, as its expansion seems endless or too large; \
             its uses are unknown code"
        );
        self.report_limit(self.context.site, Topic::Macro(name), message);
        true
    }

    /// Says that this work changed something that the module's later items can see. A scan always
    /// goes in one order; items do not, so their module is not kept for the next expansion.
    pub(super) fn unsettle(&mut self) {
        self.forms.pin();
        if !self.is_scanning() {
            self.files
                .unsettled
                .push(self.modules[self.context.module].file);
        }
    }

    /// The user's macro that has been used most since it was last stopped.
    fn busiest_macro(&self) -> Option<MacroId> {
        let used = self
            .macro_counts
            .iter()
            .filter(|&(&id, _)| self.macros[id].source.is_some());
        // The name breaks a tie, so that the report does not depend on the order of ids.
        let (&id, _) = used.max_by_key(|&(&id, &count)| (count, self.macros[id].name))?;
        Some(id)
    }

    /// The user's macro of which the top-level form is a use. That use was expanded by the scan.
    fn top_macro(&mut self) -> Option<MacroId> {
        let (_, head) = self.head(self.context.top?, self.modules[self.context.module].scope)?;
        match self.denotation(head) {
            Denotation::Macro(id)
                if self.macros[id].source.is_some() && !self.meter.was_starved =>
            {
                Some(id)
            }
            _ => None,
        }
    }

    /// Expands a macro use within its own allowance, if it is due one.
    pub(super) fn metered(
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
}
