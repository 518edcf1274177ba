//! Imports that a Guile program makes by calling procedures, such as `module-use!` in a loop.
//!
//! The top-level expression is run in the workshop. Only a run that ends normally counts.

use crate::form::Form;
use crate::ids::{ModuleId, ScopeId, Var};
use crate::outline::clauses::IMPORTING_PROCEDURES;
use crate::profile::{Dialect, Ways};
use crate::scope::Denotation;
use crate::store::{Ambient, Context, ImportSet, Mode};
use crate::translate::Expander;
use crate::workshop::{Import, Importer};

impl Expander<'_> {
    pub(crate) fn follow_computed_imports(&mut self, form: Form, scope: ScopeId) {
        if !self.is_scanning()
            || self.caller.runs()
            || !self.has(Ways::LAZY_MODULES)
            || !self.may_import(form, scope)
        {
            return;
        }
        let Some(imports) = self.run_for_imports(form, scope) else {
            return;
        };
        // The code has its own way to say that a module is missing.
        let context = Context {
            lenient: true,
            ..self.context
        };
        for Import { name, importer } in imports {
            let provider = self.in_context(context, |this| this.provider(name, scope));
            let set = ImportSet {
                provider,
                filters: Vec::new(),
            };
            match importer {
                Importer::Module => self.add_import(set, scope),
                Importer::Interface => self.pass_on(set),
            }
        }
    }

    /// Whether the expression names a procedure that imports, or calls one whose text does.
    fn may_import(&mut self, form: Form, scope: ScopeId) -> bool {
        let is_importing = |part: Form| IMPORTING_PROCEDURES.contains(&self.forms.spelling(part));
        if self.forms.descendants(form).into_iter().any(is_importing) {
            return true;
        }
        // A call is looked into only if a macro made it, since that is how such imports are
        // written.
        if self.forms.is_written(form) {
            return false;
        }
        let operator = self
            .head(form, scope)
            .map(|(_, head)| self.denotation(head));
        let Some(Denotation::Variable(Var::Global(global))) = operator else {
            return false;
        };
        let &[item] = &self.modules[global].definitions[..] else {
            return false;
        };
        // This module now depends on that text, as if a transformer had run it.
        self.modules[item].is_helper = true;
        let text = self.files.text(self.modules[item].item.context.site);
        IMPORTING_PROCEDURES.iter().any(|name| text.contains(name))
    }

    /// The machine is a new one, so nothing that the code does to it lasts.
    fn run_for_imports(&mut self, form: Form, scope: ScopeId) -> Option<Vec<Import>> {
        let plan = self.plan_for_eval(form, scope)?;
        let (mut bench, context) = (
            self.workshop.new_bench(),
            Context {
                mode: Mode::ForMacros,
                ..self.context
            },
        );
        self.run_steps(&mut bench, &plan, context);
        self.aside(context, |mut this| {
            bench.imports_of(&mut this, &plan, scope)
        })
    }

    /// Lets the importers of this module have all that an import provides.
    pub(crate) fn pass_on(&mut self, set: ImportSet) {
        let module = self.context.module;
        let relay = self.modules[module]
            .passed_on
            .unwrap_or_else(|| self.new_relay(module));
        self.modules[module].passed_on = Some(relay);
        self.effects.imports.push(set.provider);
        self.modules[relay].imports.push(set);
        self.modules[relay].forget_lookups();
    }

    fn new_relay(&mut self, module: ModuleId) -> ModuleId {
        let relay = self.modules.add(
            self.scopes,
            self.modules[module].file,
            Dialect::R7rs,
            Ambient::Portable,
        );
        self.modules[relay].ambient = None;
        self.modules[relay].name = self.modules[module].name.clone();
        relay
    }
}
