//! Chez Scheme's `module`, which is a scope among definitions.

use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::index::Place;
use crate::scope::{Denotation, Sort};
use crate::translate::names::Access;
use crate::translate::{Definitions, Expander};

impl Expander<'_> {
    /// `(module name (export ...) form ...)`. Without a name, it is imported where it stands.
    pub(crate) fn local_module(
        &mut self,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<()> {
        let name = Some(operands[0]).filter(|&name| self.forms.name(name).is_some());
        let [exports, forms @ ..] = &operands[usize::from(name.is_some())..] else {
            return malformed(form, "");
        };
        let exports = self.forms.list_of(*exports, "expected a list of exports")?;
        // Its definitions join the body around it, and only their names are kept apart.
        let inner = self.scope_of(form, scope);
        self.scan_all(forms, inner, body);
        let interface = if name.is_some() {
            self.scope_of(form, scope)
        } else {
            self.home_of(scope)
        };
        for export in exports {
            // `(macro name ...)` also lists what the macro needs.
            let export = self.forms.item(export, 0).unwrap_or(export);
            if let (Some(exported), Some(binding)) =
                (self.forms.name(export), self.binding_of(export, inner))
            {
                self.note_at(Place::Export, export, binding, Access::Reads);
                self.scopes.insert(interface, exported, binding);
            }
        }
        if let Some(name) = name {
            self.bind_defined(
                name,
                form,
                scope,
                (Sort::Macro, Denotation::Interface(interface)),
            );
        }
        Ok(())
    }
}
