//! Import sets, and what a free name means. An import costs nothing until a name is looked up in it.

use ir::Symbol;
use standard::{Library, Meaning, Primitive};

use super::{Module, ModuleId};
use crate::expander::{Context, Expander};
use crate::form::{Form, Name};
use crate::outline::{is_import_modifier, library_name};
use crate::scope::{Denotation, ScopeId};
use crate::{BindingId, BindingKind, Dialect, Place, ProblemKind};

#[derive(Clone, Debug)]
pub(crate) struct ImportSet {
    pub provider: Provider,
    /// The innermost first.
    pub filters: Vec<Filter>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Provider {
    Standard(Library),
    Module(ModuleId),
    /// Chez Scheme's local module.
    Interface(ScopeId),
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) enum Filter {
    Only(Vec<&'static str>),
    Except(Vec<&'static str>),
    Prefix(&'static str),
    /// The old name, and the new.
    Rename(Vec<(&'static str, &'static str)>),
}

/// A default environment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ambient {
    Prelude,
    /// It is there whatever is imported.
    System(Library),
    /// It is there until an import provides the core forms.
    Script(Library),
    /// What every system agrees on, for one that we do not know; also until an import provides more.
    Portable,
}

enum Answer {
    Bound(BindingId),
    /// An unknown library provides it.
    Unknown,
    Perhaps,
    No,
}

impl Ambient {
    pub fn of(dialect: Dialect) -> Ambient {
        let (name, is_system) = match dialect {
            Dialect::Guile => ("guile", true),
            Dialect::Chez => ("chezscheme", true),
            Dialect::Textbook => ("%textbook", true),
            Dialect::Script | Dialect::R7rs | Dialect::R6rs => ("%default", false),
            Dialect::Other => return Ambient::Portable,
        };
        let library = standard::library(&[name]).or_else(|| standard::library(&["%default"]));
        library.map_or(
            Ambient::Portable,
            if is_system {
                Ambient::System
            } else {
                Ambient::Script
            },
        )
    }

    pub fn library(self) -> Option<Library> {
        match self {
            Ambient::System(library) | Ambient::Script(library) => Some(library),
            Ambient::Portable => standard::library(&["%r7rs"]),
            Ambient::Prelude => None,
        }
    }

    fn find(self, name: &str) -> Option<Primitive> {
        self.library()
            .and_then(|library| library.find(name))
            .or_else(|| match self {
                Ambient::Prelude => Primitive::find(name),
                Ambient::Portable => Primitive::find(name).filter(|&row| {
                    let is_native = *row.meaning() == Meaning::Syntax
                        && crate::keyword::Keyword::of(row).is_some();
                    is_native || crate::macros::is_transformer_procedure(row)
                }),
                _ => None,
            })
    }
}

impl ImportSet {
    /// The provider's name for what is imported under this one, and whether a filter lists it.
    fn original(&self, mut name: &'static str) -> Option<(&'static str, bool)> {
        let mut is_listed = false;
        for filter in self.filters.iter().rev() {
            match filter {
                Filter::Only(names) if names.contains(&name) => is_listed = true,
                Filter::Except(names) if !names.contains(&name) => {}
                Filter::Prefix(prefix) => name = name.strip_prefix(prefix)?,
                Filter::Rename(pairs) => match pairs.iter().find(|&&(_, new)| new == name) {
                    Some(&(old, _)) => (name, is_listed) = (old, true),
                    None if pairs.iter().any(|&(old, _)| old == name) => return None,
                    None => {}
                },
                Filter::Only(_) | Filter::Except(_) => return None,
            }
        }
        Some((name, is_listed))
    }

    /// The names under which one of the provider's is imported.
    pub fn spellings(&self, name: &str) -> Vec<String> {
        self.filters
            .iter()
            .fold(vec![name.to_string()], |names, filter| {
                let spell = |name: String| match filter {
                    Filter::Only(listed) => {
                        Vec::from_iter(listed.contains(&&*name).then_some(name))
                    }
                    Filter::Except(listed) => {
                        Vec::from_iter((!listed.contains(&&*name)).then_some(name))
                    }
                    Filter::Prefix(prefix) => vec![format!("{prefix}{name}")],
                    Filter::Rename(pairs) if pairs.iter().all(|&(old, _)| old != name) => {
                        vec![name]
                    }
                    Filter::Rename(pairs) => pairs
                        .iter()
                        .filter(|pair| pair.0 == name)
                        .map(|pair| pair.1.into())
                        .collect(),
                };
                names.into_iter().flat_map(spell).collect()
            })
    }
}

impl Expander<'_> {
    pub(crate) fn resolve_free(&mut self, name: Name, module: ModuleId) -> BindingId {
        let symbol = self.forms.symbol(name);
        let binding = match self.modules[module].free.get(&name) {
            Some(&binding) => binding,
            None => {
                let binding = self.find_free(symbol, module);
                self.modules[module].free.insert(name, binding);
                binding
            }
        };
        match self.denotation(binding) {
            Denotation::Unknown | Denotation::Unbound | Denotation::Native => self.modules[module]
                .introduced
                .get(&symbol)
                .copied()
                .unwrap_or(binding),
            _ => binding,
        }
    }

    fn find_free(&mut self, name: Symbol, module: ModuleId) -> BindingId {
        let mut denotation = Denotation::Unbound;
        for position in (0..self.modules[module].imports.len()).rev() {
            let set = &self.modules[module].imports[position];
            match self.ask(set.provider, set.original(name.as_str())) {
                Answer::Bound(binding) => return binding,
                Answer::Unknown => {
                    return self.new_binding(name, BindingKind::Unknown, Denotation::Unknown);
                }
                Answer::Perhaps => denotation = Denotation::Unknown,
                Answer::No => {}
            }
        }
        let Module {
            ambient,
            name: library,
            dialect,
            ..
        } = &self.modules[module];
        let is_declaration = match name.as_str() {
            "import" | "define-library" | "library" | "define-module" | "use-modules" => {
                library.is_none() || *dialect == Dialect::Guile
            }
            _ => false,
        };
        let row = ambient.and_then(|ambient| ambient.find(name.as_str()));
        match row.or_else(|| is_declaration.then(|| Primitive::find(name.as_str()))?) {
            Some(row) => self.standard_binding(row),
            None => {
                let Module {
                    has_native_code,
                    exports_by_name,
                    ..
                } = &self.modules[module];
                let is_native = *has_native_code
                    && (denotation == Denotation::Unbound
                        || exports_by_name.contains_key(name.as_str()));
                self.new_binding(
                    name,
                    BindingKind::Unknown,
                    if is_native {
                        Denotation::Native
                    } else {
                        denotation
                    },
                )
            }
        }
    }

    fn ask(&mut self, provider: Provider, wanted: Option<(&'static str, bool)>) -> Answer {
        let Some((name, is_listed)) = wanted else {
            return Answer::No;
        };
        let (found, may_have_more) = match provider {
            Provider::Standard(library) => (
                library.find(name).map(|row| self.standard_binding(row)),
                !library.is_complete(),
            ),
            Provider::Module(module) => {
                (self.exported(module, name), self.modules[module].is_porous)
            }
            Provider::Interface(scope) => {
                let name = self.forms.intern(name);
                (self.scopes.get(scope, name), false)
            }
            Provider::Unknown => (None, true),
        };
        match found {
            // An export that its library does not define is that library's fault, not the importer's.
            Some(binding) if self.denotation(binding) == Denotation::Unbound => Answer::Unknown,
            Some(binding) => Answer::Bound(binding),
            None if may_have_more && is_listed => Answer::Unknown,
            None if may_have_more => Answer::Perhaps,
            None => Answer::No,
        }
    }

    pub(crate) fn exported(&mut self, module: ModuleId, name: &str) -> Option<BindingId> {
        let Module {
            exports,
            exports_by_name,
            exports_everything,
            scope,
            ..
        } = &self.modules[module];
        let (name, scope) = match exports_by_name.get(name) {
            Some(&position) => (
                self.forms.name(exports[position].internal)?,
                exports[position].scope,
            ),
            None if *exports_everything => {
                let scope = *scope;
                let name = self.forms.intern(name);
                return self.scopes.get(scope, name);
            }
            None => return None,
        };
        Some(crate::form::deeper(|| self.final_binding(name, scope)))
    }

    /// What a name means once its whole module has run.
    pub(super) fn final_binding(&mut self, name: Name, scope: ScopeId) -> BindingId {
        self.lookup(name, scope)
            .unwrap_or_else(|(name, module)| self.resolve_free(name, module))
    }

    /// One operand of `import`.
    pub(crate) fn import(&mut self, form: Form, scope: ScopeId) {
        // Inside a procedure it is likely to be data for a macro or for `eval`, and may form a cycle.
        let context = Context {
            lenient: self.context.lenient || self.context.deferred,
            ..self.context
        };
        let set = self.in_context(context, |this| this.import_set(form, scope));
        self.add_import(set, scope);
    }

    pub(super) fn add_import(&mut self, set: ImportSet, scope: ScopeId) {
        let (home, module) = (self.scopes[scope].home, self.scopes[scope].module);
        self.modules.has_unresolved |=
            set.provider == Provider::Unknown && self.dialect() != Dialect::Other;
        if matches!(set.provider, Provider::Interface(_)) || !self.scopes.is_top_level(home) {
            return self.import_locally(&set, home);
        }
        let has_core = ["define", "lambda", "define-syntax"]
            .into_iter()
            .any(|name| matches!(self.ask(set.provider, set.original(name)), Answer::Bound(_)));
        let is_whole = !set
            .filters
            .iter()
            .any(|filter| matches!(filter, Filter::Only(_)));
        let module = &mut self.modules[module];
        module.ambient = match module.ambient {
            Some(Ambient::Script(_) | Ambient::Portable)
                if has_core
                    && module.dialect != Dialect::Script
                    && module.dialect != Dialect::Other =>
            {
                None
            }
            // The core forms must come from here, and they may be any system's.
            Some(Ambient::Script(_))
                if set.provider == Provider::Unknown && module.dialect != Dialect::Script =>
            {
                Some(Ambient::Portable)
            }
            ambient => ambient,
        };
        if module.ambient.is_none() && set.provider == Provider::Unknown && is_whole {
            module.is_open = true;
        }
        module.imports.push(set);
        module.free.clear();
    }

    fn import_set(&mut self, form: Form, scope: ScopeId) -> ImportSet {
        let mut modifiers = Vec::new();
        let mut inner = form;
        while is_import_modifier(&self.forms, inner) {
            modifiers.push(inner);
            inner = self
                .forms
                .item(inner, 1)
                .expect("a modifier has an operand");
        }
        let mut set = ImportSet {
            provider: self.provider(inner, scope),
            filters: Vec::new(),
        };
        for modifier in modifiers.into_iter().rev() {
            let (items, _) = self.forms.dotted(modifier);
            let names = &items[2..];
            let filter = match self.forms.spelling(items[0]) {
                "only" => Filter::Only(
                    names
                        .iter()
                        .map(|&name| self.listed(&set, name, name))
                        .collect(),
                ),
                "except" => Filter::Except(
                    names
                        .iter()
                        .map(|&name| self.listed(&set, name, name))
                        .collect(),
                ),
                "prefix" | "add-prefix" => Filter::Prefix(
                    names
                        .first()
                        .map_or("", |&prefix| self.forms.spelling(prefix)),
                ),
                "rename" => {
                    let pairs = names.iter().filter_map(|&pair| {
                        Some((self.forms.item(pair, 0)?, self.forms.item(pair, 1)?))
                    });
                    let pairs: Vec<_> = pairs.collect();
                    Filter::Rename(
                        pairs
                            .into_iter()
                            .map(|(old, new)| {
                                (self.listed(&set, old, new), self.forms.spelling(new))
                            })
                            .collect(),
                    )
                }
                _ => continue,
            };
            set.filters.push(filter);
        }
        set
    }

    /// Notes a name that a filter lists, and the one that it gets.
    pub(super) fn listed(&mut self, set: &ImportSet, old: Form, new: Form) -> &'static str {
        let name = self.forms.spelling(old);
        self.modules
            .new_names
            .extend(self.forms.identifier(new).filter(|_| new != old));
        if let Answer::Bound(binding) = self.ask(set.provider, set.original(name)) {
            self.note_at(Place::Import, old, binding, false);
            if new != old {
                self.note_at(Place::Import, new, binding, false);
            }
        }
        name
    }

    pub(super) fn provider(&mut self, form: Form, scope: ScopeId) -> Provider {
        if let Some(binding) = self.binding_of(form, scope)
            && let Denotation::Interface(interface) = self.denotation(binding)
        {
            self.note_at(Place::Import, form, binding, false);
            return Provider::Interface(interface);
        }
        let found = match library_name(&self.forms, form) {
            Some(name) => self.find_library(&name, self.blame(form).file),
            // Other systems name their modules by symbols.
            None if self.forms.name(form).is_some() => return Provider::Unknown,
            None => Err("expected the name of a library, such as `(scheme base)`".to_string()),
        };
        found.unwrap_or_else(|message| {
            if !message.is_empty() {
                self.report(ProblemKind::UnresolvedImport, self.blame(form), message);
            }
            Provider::Unknown
        })
    }

    /// The names that a provider is known to have.
    pub(crate) fn provided_names(&self, provider: Provider) -> Vec<&'static str> {
        let bound_in = |scope| {
            self.scopes
                .contents(scope)
                .into_iter()
                .map(|(name, _)| self.forms.symbol(name).as_str())
        };
        match provider {
            Provider::Standard(library) => library.exports().map(|(name, _)| name).collect(),
            Provider::Interface(scope) => bound_in(scope).collect(),
            Provider::Module(module) => {
                let module = &self.modules[module];
                let listed = module
                    .exports
                    .iter()
                    .map(|export| self.forms.spelling(export.external));
                listed
                    .chain(
                        module
                            .exports_everything
                            .then(|| bound_in(module.scope))
                            .into_iter()
                            .flatten(),
                    )
                    .collect()
            }
            Provider::Unknown => Vec::new(),
        }
    }

    /// An import among local definitions binds its names in that scope.
    fn import_locally(&mut self, set: &ImportSet, scope: ScopeId) {
        self.modules[self.context.module].is_open |=
            !matches!(set.provider, Provider::Interface(_));
        for name in self.provided_names(set.provider) {
            let Answer::Bound(binding) = self.ask(set.provider, Some((name, false))) else {
                continue;
            };
            for spelling in set.spellings(name) {
                let spelling = self.forms.intern(&spelling);
                self.scopes.insert(scope, spelling, binding);
            }
        }
        if let (Provider::Interface(interface), []) = (set.provider, &set.filters[..]) {
            for (name, binding) in self.scopes.contents(interface) {
                self.scopes.insert(scope, name, binding);
            }
        }
    }
}
