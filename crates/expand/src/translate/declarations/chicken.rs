//! CHICKEN's modules.

use crate::form::{Case, Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::naming::Inclusion;
use crate::outline::clauses::module_name;
use crate::store::Ambient;
use crate::translate::Expander;

impl Expander<'_> {
    /// `(module name exports form ...)`
    pub(crate) fn chicken_module(
        &mut self,
        [name, exports]: [Form; 2],
        forms: &[Form],
        outer: ScopeId,
    ) -> Parsed<()> {
        let Some(library) = module_name(self.forms, name) else {
            return malformed(name, "expected the name of a module");
        };
        // `(module name = other)` is another name for a module, or an instance of a functor.
        let alias = match (self.forms.spelling(exports), forms) {
            ("=", &[other]) => Some(self.provider(other, outer)),
            _ => None,
        };
        // A correct module uses only what it imports, so the further names do no harm.
        let (dialect, ambient) = (self.dialect(), Ambient::of(self.dialect()));
        self.scan_library((name, library), dialect, ambient, |this, scope, body| {
            if alias.is_some() {
                this.modules[this.context.module].alias = alias;
                return this.effects.imports.extend(alias);
            }
            this.module_exports(exports, scope);
            match *forms {
                [path] if this.forms.string(path).is_some() => {
                    this.include(path, Inclusion::Include, Case::Kept, |this, forms| {
                        this.scan_all(forms, scope, body)
                    })
                }
                _ => this.scan_all(forms, scope, body),
            }
        });
        Ok(())
    }

    fn module_exports(&mut self, exports: Form, scope: ScopeId) {
        // `*` means all, and what a named interface lists is among those.
        let Some(specs) = self.forms.items(exports) else {
            return self.export_everything();
        };
        for spec in specs {
            let first = self.forms.item(spec, 0).unwrap_or(spec);
            match self.forms.keyword(first) {
                Some("interface") => self.export_everything(),
                // `(syntax: macro helper ...)`
                Some(_) => {
                    if let Some(name) = self.forms.item(spec, 1) {
                        self.export(name, scope);
                    }
                }
                // In `(macro helper ...)`, importers reach the helpers through the macro alone.
                None => self.export(first, scope),
            }
        }
    }

    /// An import whose names the module's importers get too: CHICKEN's `reexport`, and Gauche's
    /// `extend`.
    pub(crate) fn reexport(&mut self, form: Form, scope: ScopeId) {
        let set = self.import_set(form, scope);
        if self.is_scanning() {
            self.pass_on(set.clone());
        }
        self.add_import(set, scope);
    }
}
