//! Gauche's modules. As in Guile, the top level of a file becomes the module that it defines.

use ir::{Cause, ExprId};

use crate::form::Form;
use crate::ids::{Provider, ScopeId};
use crate::outline::clauses::{module_name, option_name};
use crate::store::{Filter, ImportSet};
use crate::translate::{Definitions, Expander};

impl Expander<'_> {
    /// `(define-module name form ...)`
    pub(super) fn gauche_module(
        &mut self,
        name: Form,
        forms: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        if let Some(library) = module_name(self.forms, name) {
            self.register(library, self.context.module);
        }
        self.scan_all(forms, scope, body);
    }

    pub(crate) fn is_option(&self, form: Option<&Form>) -> bool {
        form.is_some_and(|&form| option_name(self.forms, form).is_some())
    }

    /// `(use name :only (a b) :prefix p)`, whose options apply from left to right.
    pub(crate) fn use_with_options(&mut self, name: Form, options: &[Form], scope: ScopeId) {
        let mut set = ImportSet {
            provider: self.provider(name, scope),
            filters: Vec::new(),
        };
        for pair in options.chunks_exact(2) {
            let option = option_name(self.forms, pair[0]).unwrap_or_default();
            let operands = match option {
                "prefix" => pair[1..].into(),
                _ => self.forms.items(pair[1]).unwrap_or_default(),
            };
            self.add_filter(&mut set, option, &operands);
        }
        self.add_import(set, scope);
    }

    /// `(autoload module name ...)`, where a macro is listed as `(:macro name)`.
    pub(crate) fn autoload(&mut self, source: Form, names: &[Form], scope: ScopeId) {
        // A string names a file, whose definitions go to no module that we know.
        let provider = match self.forms.string(source) {
            Some(_) => Provider::Unknown,
            None => self.provider(source, scope),
        };
        let mut set = ImportSet {
            provider,
            filters: Vec::new(),
        };
        let mut listed = Vec::new();
        for &item in names {
            let name = self.forms.item(item, 1).unwrap_or(item);
            listed.push(self.listed(&set, name, name));
        }
        set.filters.push(Filter::Only(listed));
        self.add_import(set, scope);
    }

    /// `(with-module module name)` is Guile's `@@`. Other code in another module is unknown.
    pub(crate) fn with_module(&mut self, form: Form, scope: ScopeId) -> ExprId {
        if self.qualified_binding(form, scope).is_some() {
            return self.qualified_reference(form, scope);
        }
        let cause = Cause::Form(self.symbol("with-module"));
        self.unknown_form(form, scope, cause)
    }
}
