//! `export`, and the other ways in which a module makes a name public.

use standard::Primitive;

use crate::form::Form;
use crate::ids::{ScopeId, Var};
use crate::scope::Denotation;
use crate::store::Export;
use crate::translate::Expander;

impl Expander<'_> {
    /// One operand of `export`: a name, `(rename old new)`, `(rename (old new) ...)` or
    /// `(old . new)`.
    pub(crate) fn export(&mut self, spec: Form, scope: ScopeId) {
        for (old, new) in self.export_pairs(spec) {
            if let (Some(internal), Some(external)) =
                (self.forms.name(old), self.forms.identifier(new))
            {
                self.add_export(Export {
                    internal,
                    external,
                    scope,
                    clause: Some((old, new)),
                });
            }
        }
    }

    fn export_pairs(&mut self, spec: Form) -> Vec<(Form, Form)> {
        let (items, tail) = self.forms.dotted(spec);
        match (&items[..], tail) {
            ([], Some(name)) => vec![(name, name)],
            // Guile's `(old . new)`.
            (&[old], Some(new)) => vec![(old, new)],
            // R7RS's `(rename old new)`.
            (&[_, old, new], None) if self.forms.name(old).is_some() => vec![(old, new)],
            // R6RS's `(rename (old new) ...)`.
            ([_, pairs @ ..], None) if self.forms.head_spelling(spec) == "rename" => {
                let pair =
                    |&pair: &Form| Some((self.forms.item(pair, 0)?, self.forms.item(pair, 1)?));
                pairs.iter().filter_map(pair).collect()
            }
            // Some system's way of passing on names that we then cannot list.
            _ => {
                self.allow_unseen_text();
                Vec::new()
            }
        }
    }

    pub(crate) fn export_everything(&mut self) {
        if self.is_scanning() {
            self.modules[self.context.module].exports_everything = true;
        }
    }

    pub(crate) fn export_definition(&mut self, name: Form, scope: ScopeId) {
        if let Some(internal) = self.forms.name(name) {
            self.add_export(Export {
                internal,
                external: self.forms.symbol(internal),
                scope,
                clause: None,
            });
        }
    }

    /// Takes `(module-export! (current-module) '(name ...))` among top-level forms for the
    /// declaration that it is, and says whether the form was one.
    pub(crate) fn export_by_call(&mut self, row: Primitive, form: Form, scope: ScopeId) -> bool {
        let is_exporter = matches!(
            row.name(),
            "module-export!" | "module-re-export!" | "module-replace!" | "module-export-all!"
        );
        if !is_exporter || !(self.is_scanning() || self.plain.is_some()) || self.caller.runs() {
            return false;
        }
        let items = self.forms.items(form).unwrap_or_default();
        // The call may be about any module. Only for the current one is it a declaration.
        let maker = items.get(1).and_then(|&module| self.head(module, scope));
        let maker = maker.and_then(|(_, maker)| self.standard_row(maker));
        if maker.map(Primitive::name) != Some("current-module") {
            return false;
        }
        let module = self.context.module;
        let specs = match items[2..] {
            [] if row.name() == "module-export-all!" && self.is_scanning() => {
                self.modules[module].exports_everything = true;
                return true;
            }
            [list] if self.forms.head_spelling(list) == "quote" => self.forms.item(list, 1),
            _ => None,
        };
        let Some(specs) = specs.and_then(|specs| self.forms.items(specs)) else {
            return false;
        };
        for spec in specs {
            for (old, new) in self.export_pairs(spec) {
                // Quoted, it is only a symbol, and names whatever the module binds under that
                // spelling.
                let internal = self.forms.intern(self.forms.spelling(old));
                let external = self.word(new);
                let clause = (self.forms.name(old) == Some(internal)).then_some((old, new));
                self.add_export(Export {
                    internal,
                    external,
                    scope: self.modules[module].scope,
                    clause,
                });
            }
        }
        true
    }

    pub(crate) fn add_export(&mut self, export: Export) {
        if self.is_guessing() {
            return;
        }
        if self.is_scanning() {
            let module = &mut self.modules[self.context.module];
            module
                .exports_by_name
                .insert(export.external, module.exports.len());
            module.exports.push(export);
            if export.external != self.forms.symbol(export.internal) {
                module.new_names.insert(export.external);
            }
            return;
        }
        match &mut self.plain {
            // As in a wrapper of `define-public`. Scanning learnt of this export by trying the
            // macro.
            Some(plain) if plain.name == export.internal => plain.is_exported = true,
            // It comes too late for importers, to whom the name is unknown. So their calls are
            // unknown code.
            _ => {
                let binding = self.resolve(export.internal, export.scope);
                if let Denotation::Variable(Var::Global(global)) = self.denotation(binding) {
                    self.effects.visible.push(global);
                }
            }
        }
    }
}
