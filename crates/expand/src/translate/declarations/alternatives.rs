//! Text that some systems have, and that we do not expand: the other clauses of a `cond-expand`.
//! Also text that we do expand, and that some runs leave out.

use std::ops::Range;

use crate::form::{Case, Form, deeper};
use crate::ids::ScopeId;
use crate::naming::Inclusion;
use crate::outline::clauses::{imported_library, module_name};
use crate::scope::Denotation;
use crate::store::{Context, Task};
use crate::translate::{Definitions, Expander};

/// What the clauses that are not expanded hold.
#[derive(Default)]
struct Alternatives {
    code: Vec<Form>,
    /// Whether they import source, whose names are not looked up.
    imports_source: bool,
}

impl Expander<'_> {
    pub(crate) fn import_count(&self) -> usize {
        self.modules[self.context.module].imports.len()
    }

    /// The clauses that were not chosen, where definitions may stand. The chosen one gave the items
    /// from `first` on, and these `imports`. Another system may have all that from elsewhere, with
    /// any meaning.
    pub(crate) fn scan_alternatives(
        &mut self,
        others: &[Form],
        (first, imports): (usize, Range<usize>),
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        let defines: Vec<_> = body.items[first..]
            .iter()
            .flat_map(|item| item.task.defines())
            .collect();
        for item in &body.items[first..] {
            if let Task::Transformer(id) = item.task {
                self.dispute(id);
            }
        }
        let mut found = Alternatives::default();
        let context = Context {
            lenient: true,
            ..self.context
        };
        self.in_context(context, |this| this.flatten(others, scope, &mut found));
        if found.imports_source && self.is_scanning() {
            let module = &mut self.modules[self.context.module];
            module.doubts.replaceable.push(imports);
            module.forget_lookups();
        }
        let forms = found.code;
        for &form in &forms {
            self.excuse_names(form);
            if syntax::is_definition_head(self.forms.head_spelling(form))
                && let Some(name) = self.defined_name(form)
            {
                self.allow_for_definition(name, scope);
            }
        }
        if !forms.is_empty() || !defines.is_empty() {
            self.defer(Task::Alternatives { forms, defines }, scope, body);
        }
    }

    /// What another clause defines may be used in place of what we know by that name.
    fn allow_for_definition(&mut self, name: Form, scope: ScopeId) {
        if let Some(binding) = self.binding_of(name, scope)
            && let Denotation::Macro(id) = self.denotation(binding)
            && self.macros[id].source.is_some()
        {
            self.dispute(id);
        }
        self.doubt_names(self.forms.identifier(name));
    }

    /// Gathers what is in clauses that are not expanded, through the files that they include.
    fn flatten(&mut self, forms: &[Form], scope: ScopeId, found: &mut Alternatives) {
        for &form in forms {
            let (items, _) = self.forms.dotted(form);
            let operands = items.get(1..).unwrap_or_default();
            if !self.spend(items.len()) {
                return;
            }
            deeper(|| match self.forms.head_spelling(form) {
                "begin" => self.flatten(operands, scope, found),
                "cond-expand" => {
                    if let Ok(choice) = self.choose(operands) {
                        let forms = [choice.chosen, choice.others.unwrap_or_default()].concat();
                        self.flatten(&forms, scope, found);
                    }
                }
                "include" | "include-ci" | "include-library-declarations" => {
                    operands.iter().for_each(|&path| {
                        self.include(path, Inclusion::Include, Case::Kept, |this, forms| {
                            this.flatten(forms, scope, found)
                        });
                    })
                }
                "import" | "use" | "use-modules" | "require-extension" => {
                    self.allow_unseen_names();
                    for &set in operands {
                        self.other_import(set, found);
                    }
                }
                "include-shared" => {
                    self.allow_unseen_names();
                    found.imports_source = true;
                }
                "export" => {
                    self.allow_unseen_names();
                    operands.iter().for_each(|&spec| self.export(spec, scope));
                }
                _ => found.code.push(form),
            });
        }
    }

    /// Only a built-in library is looked into. To open source could close a cycle of imports that
    /// no system has.
    fn other_import(&mut self, set: Form, found: &mut Alternatives) {
        let module = self.context.module;
        let name = module_name(self.forms, imported_library(self.forms, set));
        match name.and_then(|name| self.shared(|store| store.built_in_library(&name, module))) {
            Some(library) => {
                found.imports_source |= !library.is_complete();
                let rival = self.rival_import(set, library);
                self.doubt_for_rival(rival);
            }
            None => found.imports_source = true,
        }
    }

    /// Guile's and Chez Scheme's `(eval-when (situation ...) form ...)`.
    pub(crate) fn eval_when(
        &mut self,
        situations: Form,
        forms: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        self.scan_all(forms, scope, body);
        let has = |wanted| {
            let mut situations = self.forms.children(situations);
            situations.any(|situation| self.forms.spelling(situation) == wanted)
        };
        // Otherwise the forms run only from source, or only compiled, or only while compiling. So
        // what they name may have been left with another value.
        let always_runs = has("eval") && (has("load") || has("revisit"));
        if !always_runs && !self.caller.runs() {
            let (forms, defines) = (forms.to_vec(), Vec::new());
            self.defer(Task::Alternatives { forms, defines }, scope, body);
        }
    }
}
