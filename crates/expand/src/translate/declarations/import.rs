//! `import`: its sets, and the libraries that they name.

use ir::Symbol;
use standard::Library;

use crate::body::Topic;
use crate::form::Form;
use crate::ids::ScopeId;
use crate::index::{Place, Problem, ProblemKind};
use crate::interface::{Answer, Asker, Search, Unfound};
use crate::outline::clauses::{imported_library, is_import_modifier, library_name, module_name};
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::store::{Ambient, Context, Filter, ImportSet, Listed, Provider};
use crate::translate::Expander;
use crate::translate::names::Access;

impl Expander<'_> {
    /// One operand of `import`.
    pub(crate) fn import(&mut self, form: Form, scope: ScopeId) {
        // Inside a procedure it is likely to be data for a macro or for `eval`, and may form a
        // cycle.
        let context = Context {
            lenient: self.context.lenient || self.context.deferred,
            ..self.context
        };
        let set = self.in_context(context, |this| this.import_set(form, scope));
        self.add_written_import(form, set, scope);
    }

    pub(super) fn add_written_import(&mut self, form: Form, set: ImportSet, scope: ScopeId) {
        let is_direct = self.forms.is_written(form) && !self.context.lenient;
        let home = self.home_of(scope);
        if is_direct && self.scopes.is_top_level(home) {
            let span = self.forms[form].span;
            self.notes.imports.push((span, set.clone()));
        }
        self.add_import(set, scope);
    }

    pub(super) fn import_set(&mut self, form: Form, scope: ScopeId) -> ImportSet {
        let provider = self.provider(imported_library(self.forms, form), scope);
        self.modified(form, provider)
    }

    /// The set that an import which is not ours takes from a built-in library.
    pub(super) fn rival_import(&mut self, form: Form, library: Library) -> ImportSet {
        self.modified(form, Provider::Standard(library))
    }

    fn modified(&mut self, form: Form, provider: Provider) -> ImportSet {
        // In `(prefix (only (lib) a) p:)` the library is innermost, and the modifiers apply from
        // the inside out.
        let mut modifiers = Vec::new();
        let mut inner = form;
        while is_import_modifier(self.forms, inner) {
            let (items, _) = self.forms.dotted(inner);
            inner = items[1];
            modifiers.push(items);
        }
        let mut set = ImportSet {
            provider,
            filters: Vec::new(),
        };
        for items in modifiers.into_iter().rev() {
            self.add_filter(&mut set, self.forms.spelling(items[0]), &items[2..]);
        }
        set
    }

    pub(crate) fn add_filter(&mut self, set: &mut ImportSet, modifier: &str, operands: &[Form]) {
        let names = |this: &mut Self| {
            let names = operands.iter();
            names.map(|&name| this.listed(set, name, name)).collect()
        };
        let filter = match (modifier, operands) {
            ("only", _) => Filter::Only(names(self)),
            ("except", _) => Filter::Except(names(self)),
            ("prefix" | "add-prefix", &[prefix, ..]) => match self.forms.keyword(prefix) {
                // To CHICKEN, the `p:` in `(prefix lib p:)` is a keyword.
                Some(name) => Filter::Prefix(self.symbol(&format!("{name}:")).as_str()),
                None => Filter::Prefix(self.forms.spelling(prefix)),
            },
            ("rename", _) => {
                let mut pairs = Vec::new();
                for &pair in operands {
                    if let [old, new, ..] = self.forms.dotted(pair).0[..] {
                        pairs.push((self.listed(set, old, new), self.word(new)));
                    }
                }
                Filter::Rename(pairs)
            }
            _ => return,
        };
        set.filters.push(filter);
    }

    pub(crate) fn add_import(&mut self, set: ImportSet, scope: ScopeId) {
        let (home, module) = (self.home_of(scope), self.scopes[scope].module);
        self.effects.has_unresolved |=
            set.provider == Provider::Unknown && !self.has(Ways::LENIENT);
        self.effects.imports.push(set.provider);
        if matches!(set.provider, Provider::Interface(_)) || !self.scopes.is_top_level(home) {
            return self.import_locally(&set, home);
        }
        if let Some(ambient @ (Ambient::Script(_) | Ambient::Portable)) =
            self.modules[module].ambient
        {
            self.modules[module].ambient = self.ambient_after(ambient, &set);
        }
        // A library that was not found may bind any name, unless `only` lists them.
        let is_whole = !set
            .filters
            .iter()
            .any(|filter| matches!(filter, Filter::Only(_)));
        if self.modules[module].ambient.is_none() && set.provider == Provider::Unknown && is_whole {
            self.allow_unseen_names();
        }
        let module = &mut self.modules[module];
        // With a default environment, each form may run before the next is read.
        if module.is_presuming() && !module.items.is_empty() {
            let late = (module.imports.len(), module.position);
            module.doubts.late.push(late);
        }
        module.imports.push(set);
        module.forget_lookups();
    }

    /// What is left of a default environment that is there only until the core forms are imported.
    fn ambient_after(&mut self, ambient: Ambient, set: &ImportSet) -> Option<Ambient> {
        // A file that imports only `(srfi 1)` still relies on its system for `define`.
        let has_core = ["define", "lambda", "define-syntax"]
            .into_iter()
            .any(|name| {
                let wanted = set.original(self.symbol(name));
                matches!(
                    self.shared(|mut store| store.ask(set.provider, wanted, Search::Outlines)),
                    Answer::Bound(_)
                )
            });
        match ambient {
            _ if self.has(Ways::KEEPS_ENVIRONMENT) => Some(ambient),
            _ if has_core => None,
            // The core forms must come from here, and they may be any system's.
            Ambient::Script(_) if set.provider == Provider::Unknown => Some(Ambient::Portable),
            _ => Some(ambient),
        }
    }

    /// The spelling of an identifier, and an empty one for any other form.
    pub(crate) fn word(&mut self, form: Form) -> Symbol {
        self.symbol(self.forms.spelling(form))
    }

    /// Takes note of a name that a filter lists, and of the one that it gets.
    pub(crate) fn listed(&mut self, set: &ImportSet, old: Form, new: Form) -> Symbol {
        let listed = Listed {
            set: set.clone(),
            old,
            new,
            is_checked: !self.context.lenient,
        };
        if self.is_scanning() {
            let module = &mut self.modules[self.context.module];
            module.listed.push(listed);
            if new != old {
                module.new_names.extend(self.forms.identifier(new));
            }
        } else {
            self.note_listed(&listed);
        }
        self.word(old)
    }

    pub(crate) fn note_listed(
        &mut self,
        &Listed {
            ref set,
            old,
            new,
            is_checked,
        }: &Listed,
    ) {
        let wanted = set.original(self.word(old)).map(|(name, _)| (name, true));
        let answer = self.shared(|mut store| store.ask(set.provider, wanted, Search::Thorough));
        // Guile's modules and the SRFIs have further names in one system or another.
        let is_closed = match set.provider {
            Provider::Standard(library) => library.name().starts_with("(scheme "),
            Provider::Module(module) => self.modules[module].extent.is_some(),
            _ => false,
        };
        if matches!(answer, Answer::No) && is_closed && is_checked && self.forms.is_written(old) {
            let message = format!("the library does not export `{}`", self.forms.spelling(old));
            self.report(ProblemKind::UnresolvedImport, self.blame(old), message);
        }
        if let Answer::Bound(binding) = answer {
            self.note_at(Place::Import, old, binding, Access::Reads);
            if new != old {
                self.note_at(Place::Import, new, binding, Access::Reads);
            }
        }
    }

    /// Who names a library or a file by this form.
    pub(crate) fn asker(&self, form: Form) -> Asker {
        let module = self.context.module;
        let home = self.modules[module].file;
        let home = if home == ir::FileId::STANDARD {
            self.caller.root
        } else {
            home
        };
        Asker {
            module,
            text: self.files.file_of(self.blame(form)).unwrap_or(home),
        }
    }

    pub(super) fn provider(&mut self, form: Form, scope: ScopeId) -> Provider {
        // Chez Scheme's `(import name)`, of a local `module`.
        if let Some(binding) = self.binding_of(form, scope)
            && let Denotation::Interface(interface) = self.denotation(binding)
        {
            self.note_at(Place::Import, form, binding, Access::Reads);
            return Provider::Interface(interface);
        }
        let name = if self.has(Ways::SYMBOLIC_MODULES) {
            module_name(self.forms, form)
        } else {
            library_name(self.forms, form)
        };
        let (topic, message) = match name {
            Some(name) => {
                let asker = self.asker(form);
                match self.shared(|mut store| store.find_library(&name, asker)) {
                    Ok(provider) => return provider,
                    Err(Unfound::Missing(message)) => (Some(Topic::Dependency(name.0[0])), message),
                    Err(Unfound::Unusable(message)) => (None, message),
                }
            }
            // In `(prefix p: (lib))` the operands have changed places.
            None if self.forms.name(form).is_some() && self.has(Ways::FIXED_IMPORTS) => (
                None,
                format!(
                    "expected the name of a library, but found `{}`",
                    self.forms.spelling(form)
                ),
            ),
            // It may be a module that the system itself has.
            None if self.forms.name(form).is_some() => return Provider::Unknown,
            None => (
                None,
                "expected the name of a library, such as `(scheme base)`".to_string(),
            ),
        };
        // The resolver gives no message where there is nothing to report.
        if !message.is_empty() {
            self.report_on(
                topic,
                Problem {
                    span: self.blame(form),
                    kind: ProblemKind::UnresolvedImport,
                    message,
                },
            );
        }
        Provider::Unknown
    }

    /// An import among local definitions binds its names in that scope.
    fn import_locally(&mut self, set: &ImportSet, scope: ScopeId) {
        if !matches!(set.provider, Provider::Interface(_)) {
            self.allow_unseen_names();
        }
        for name in self.shared(|mut store| store.provided_names(set.provider)) {
            let spellings = set.spellings(name);
            if spellings.is_empty() {
                continue;
            }
            let answer = self
                .shared(|mut store| store.ask(set.provider, Some((name, true)), Search::Thorough));
            let Answer::Bound(binding) = answer else {
                continue;
            };
            for spelling in spellings {
                let spelling = self.forms.name_of(spelling);
                self.scopes.insert(scope, spelling, binding);
            }
        }
        // Its names that macros introduced have no spelling to ask for.
        if let (Provider::Interface(interface), []) = (set.provider, &set.filters[..]) {
            for (name, binding) in self.scopes.contents(interface) {
                self.scopes.insert(scope, name, binding);
            }
        }
    }
}
