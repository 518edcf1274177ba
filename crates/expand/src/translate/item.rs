//! Making the body of one item.

use std::sync::Arc;

use ir::ExprId;

use super::names::Access;
use super::{Expander, Work};
use crate::body::Body;
use crate::ids::ItemId;
use crate::index::Place;
use crate::source::Cancelled;
use crate::store::{Item, Store, Task};

/// Whether the expansion that needs an item has any of its budget left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fuel {
    Left,
    Spent,
}

/// Leaves behind no forms, scopes or local macros, unless something lasting may refer to them.
pub(crate) fn expand_item(
    mut store: Store,
    id: ItemId,
    fuel: Fuel,
) -> Result<Arc<Body>, Cancelled> {
    let forms_mark = store.forms.mark();
    let scopes_mark = store.scopes.mark();
    let macro_count = store.macros.len();
    let slot = &store.modules[id];
    let (item, shares_text) = (slot.item.clone(), slot.shares_text);

    let mut expander = Expander::new(store.lend(), item.context, Work::Item);
    expander.arms.sees_all_copies = !shares_text;
    let code = expander.top_level_item(item, fuel);
    expander.note_template_names();
    let was_cancelled = expander.was_cancelled;
    let body = expander.take_body(code);

    // The body holds core language and spans, and no form, so it outlives the roll-back.
    if !store.forms.is_pinned_since(forms_mark) {
        store.forms.roll_back(forms_mark);
        store.scopes.roll_back(scopes_mark);
        store.macros.truncate(macro_count);
    }
    if was_cancelled || store.files.is_spoilt {
        Err(Cancelled)
    } else {
        Ok(Arc::new(body))
    }
}

impl Expander<'_> {
    pub(super) fn top_level_item(&mut self, mut item: Item, fuel: Fuel) -> Option<ExprId> {
        // The item's context is that of the scan, but its variables belong to this body.
        item.context.level = self.context.level;
        item.context.mode = self.context.mode;
        self.including.push(self.modules[item.context.module].file);
        let plain_form = match item.task {
            Task::Unread { piece, .. } => self.read_plain(piece),
            _ => None,
        };
        item.context.top = plain_form.or(item.context.top);
        self.context = item.context;
        self.meter
            .note_text((item.context.site.end - item.context.site.start) as usize);

        let allowance = self.meter.begin_allowance();
        // With the budget spent, the form is halted before it starts, and so becomes unknown code.
        self.meter.was_starved = fuel == Fuel::Spent && item.context.top.is_some();
        self.meter.is_halted = self.meter.was_starved;
        let code = match (&item.task, plain_form) {
            (&Task::Unread { global, .. }, Some(form)) => {
                Some(self.plain_definition(form, global, item.scope))
            }
            _ => self.finish_item(&item),
        };
        if !self.was_stopped(allowance) {
            return code;
        }
        Some(self.stopped_form(item.context.top?, item.scope, &item.task.defines()))
    }

    /// Looking these up may open other modules, so it waits until the module is wanted for its own
    /// sake.
    pub(super) fn note_clauses(&mut self) {
        let module = self.context.module;
        for listed in self.modules[module].listed.clone() {
            self.note_listed(&listed);
        }
        for export in self.modules[module].exports.clone() {
            let Some((internal, external)) = export.clause else {
                continue;
            };
            let binding = self.resolve(export.internal, export.scope);
            self.note_unbound(internal, binding);
            self.note_at(Place::Export, internal, binding, Access::Reads);
            if external != internal {
                self.note_at(Place::Export, external, binding, Access::Reads);
            }
        }
        self.template_names = self.modules[module].template_names.clone();
    }
}
