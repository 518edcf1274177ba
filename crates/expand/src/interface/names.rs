//! What a free name means.

use ir::Symbol;
use standard::{Meaning, Primitive};

use crate::form::{Name, deeper};
use crate::ids::{ModuleId, ScopeId};
use crate::index::BindingId;
use crate::keyword::Keyword;
use crate::profile::Ways;
use crate::scope::{Denotation, Entry, Sort};
use crate::store::{Ambient, ImportSet, Macro, Module, Progress, Provider, Store};

/// Which of the imported Guile modules a lookup opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Search {
    /// Those whose outline has the name.
    Outlines,
    /// Also those in which a macro may have made the name up, if nothing else binds it.
    Thorough,
}

pub(crate) enum Answer {
    Bound(BindingId),
    /// An unknown library provides it.
    Unknown,
    Perhaps,
    No,
}

/// The binding of a free name, and the number of the import that gave it.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub binding: BindingId,
    pub import: Option<usize>,
}

/// The procedure that Chez Scheme's `($primitive name)` stands for.
pub(crate) fn chez_primitive(name: &str) -> Option<Primitive> {
    // The system's private twins of these reach the top level as they do.
    let name = match name {
        "$top-level-value" | "$set-top-level-value!" => &name[1..],
        _ => name,
    };
    let row = standard::library(&["chezscheme"])?.find(name)?;
    (*row.meaning() != Meaning::Syntax).then_some(row)
}

impl Store<'_> {
    pub(crate) fn resolve_free(
        &mut self,
        name: Name,
        module: ModuleId,
        search: Search,
    ) -> BindingId {
        let binding = self.imported(name, module, search);
        if !self.scopes[binding].denotation.is_missing() {
            return binding;
        }
        let introduced = self.modules[module]
            .introduced
            .get(&self.forms.symbol(name));
        introduced.copied().unwrap_or(binding)
    }

    /// What the imports and the default environment of a module say.
    pub(crate) fn imported(&mut self, name: Name, module: ModuleId, search: Search) -> BindingId {
        if let Some(&binding) = self.lookups(module, search).get(&name) {
            return binding;
        }
        let symbol = self.forms.symbol(name);
        // Modules may pass a name on to each other in a circle, which this entry ends.
        let unknown =
            self.scopes
                .add_lasting(Entry::new(symbol, Sort::Unknown, Denotation::Unknown));
        self.lookups(module, search).insert(name, unknown);
        let count = self.modules[module].imports.len();
        let found = match self.find_free(symbol, module, count, Search::Outlines) {
            Err(_) if search == Search::Thorough => self.find_free(symbol, module, count, search),
            found => found,
        };
        match found {
            Ok(found @ Found { binding, .. }) => {
                if binding != unknown {
                    self.scopes.withdraw(unknown);
                }
                self.lookups(module, search).insert(name, binding);
                self.note_doubt(symbol, module, found);
                binding
            }
            Err(denotation) => {
                self.scopes[unknown].denotation = denotation;
                unknown
            }
        }
    }

    fn lookups(
        &mut self,
        module: ModuleId,
        search: Search,
    ) -> &mut rustc_hash::FxHashMap<Name, BindingId> {
        match search {
            Search::Outlines => &mut self.modules[module].outlined,
            Search::Thorough => &mut self.modules[module].free,
        }
    }

    /// The binding of a name with the first `count` imports, or else in what way it has none.
    pub(super) fn find_free(
        &mut self,
        name: Symbol,
        module: ModuleId,
        count: usize,
        search: Search,
    ) -> Result<Found, Denotation> {
        // Chez Scheme's `#%car` and `#3%car` are short for `($primitive car)`.
        let prefixes = ["#%", "#2%", "#3%"];
        if let Some(rest) = prefixes
            .iter()
            .find_map(|prefix| name.as_str().strip_prefix(prefix))
        {
            match chez_primitive(rest) {
                Some(row) => return Ok(self.ambient_binding(row)),
                None if rest.starts_with('$') => return Err(Denotation::Native),
                None => {}
            }
        }
        let mut denotation = Denotation::Unbound;
        // A later import hides an earlier one, unless that one says that it replaces the name.
        let positions = (0..count).rev();
        let replacing = positions
            .clone()
            .find(|&position| self.replaces(&self.modules[module].imports[position], name));
        for position in replacing.into_iter().chain(positions) {
            let set = &self.modules[module].imports[position];
            match self.ask(set.provider, set.original(name), search) {
                Answer::Bound(binding) => {
                    let binding = self.systems_own(module, binding).unwrap_or(binding);
                    let import = Some(position);
                    return Ok(Found { binding, import });
                }
                Answer::Unknown => return Err(Denotation::Unknown),
                Answer::Perhaps => denotation = Denotation::Unknown,
                Answer::No => {}
            }
        }
        let Module {
            ambient,
            name: library,
            dialect,
            has_native_code,
            exports_by_name,
            ..
        } = &self.modules[module];
        let is_declaration = match name.as_str() {
            "import" | "define-library" | "library" | "define-module" | "use-modules" => {
                (library.is_none() || dialect.has(Ways::LAZY_MODULES))
                    && !dialect.has(Ways::FILE_IS_MODULE)
            }
            _ => false,
        };
        let is_native = *has_native_code
            && (denotation == Denotation::Unbound || exports_by_name.contains_key(&name));
        let row = match ambient.and_then(|ambient| ambient.find(name.as_str())) {
            None if is_declaration => Primitive::find(name.as_str()),
            row => row,
        };
        match row {
            Some(row) => Ok(self.ambient_binding(row)),
            None if is_native => Err(Denotation::Native),
            None => Err(denotation),
        }
    }

    /// The system's own version of a procedure of R7RS, if its libraries export that one too.
    fn systems_own(&mut self, module: ModuleId, binding: BindingId) -> Option<BindingId> {
        let module = &self.modules[module];
        let (true, Denotation::Standard(row)) = (
            module.dialect.has(Ways::ONE_CORE),
            self.scopes[binding].denotation,
        ) else {
            return None;
        };
        if standard::library(&["%r7rs"])?.find(row.name()) != Some(row) {
            return None;
        }
        let own = Ambient::of(module.dialect).find(row.name())?;
        Some(self.standard_binding(own))
    }

    fn ambient_binding(&mut self, row: Primitive) -> Found {
        Found {
            binding: self.standard_binding(row),
            import: None,
        }
    }

    fn replaces(&self, set: &ImportSet, name: Symbol) -> bool {
        let Provider::File(file) = set.provider else {
            return false;
        };
        let replacing = &self.files[file].source.outline.replacing;
        !replacing.is_empty()
            && set
                .original(name)
                .is_some_and(|(name, _)| replacing.contains(&name))
    }

    /// `wanted` is the provider's name for it, and whether an import clause lists it.
    pub(crate) fn ask(
        &mut self,
        provider: Provider,
        wanted: Option<(Symbol, bool)>,
        search: Search,
    ) -> Answer {
        let Some((name, is_listed)) = wanted else {
            return Answer::No;
        };
        let (found, may_have_more) = match provider {
            Provider::Standard(library) => {
                let row = library.find(name.as_str());
                (
                    row.map(|row| self.standard_binding(row)),
                    !library.is_complete(),
                )
            }
            Provider::Module(module) => (
                self.exported(module, name),
                self.modules[module].has_unseen_text,
            ),
            Provider::Everything(module) => {
                let Module {
                    scope,
                    has_unseen_text,
                    ..
                } = self.modules[module];
                (self.bound_in(scope, name), has_unseen_text)
            }
            Provider::File(file) => {
                // The outline is asked even if the module is open, or the answer would depend on
                // what was expanded before.
                let is_worth_opening =
                    self.files[file]
                        .source
                        .outline
                        .exports
                        .as_ref()
                        .is_none_or(|exports| {
                            is_listed
                                || exports.names.contains(&name)
                                || (exports.may_have_more && search == Search::Thorough)
                        });
                if !is_worth_opening {
                    return Answer::No;
                }
                let module = self.open(file);
                let found = self.export_of(module, name, search);
                let is_under_way = self.modules[module].progress == Progress::Scanning;
                if is_under_way
                    && found.is_none_or(|binding| self.scopes[binding].denotation.is_missing())
                {
                    // It may yet define the name. Entered elsewhere, the cycle would give another
                    // answer.
                    self.files.unsettled.push(file);
                }
                (found, is_under_way || self.modules[module].has_unseen_text)
            }
            Provider::Interface(scope) => (self.bound_in(scope, name), false),
            Provider::Unknown => (None, true),
        };
        match found {
            // An export that its library does not define is that library's fault, not the
            // importer's.
            Some(binding) if self.scopes[binding].denotation == Denotation::Unbound => {
                Answer::Unknown
            }
            Some(binding) => Answer::Bound(binding),
            None if may_have_more && is_listed => Answer::Unknown,
            None if may_have_more => Answer::Perhaps,
            None => Answer::No,
        }
    }

    fn bound_in(&self, scope: ScopeId, name: Symbol) -> Option<BindingId> {
        self.scopes
            .get(scope, self.forms.known_name(name.as_str())?)
    }

    pub(crate) fn exported(&mut self, module: ModuleId, name: Symbol) -> Option<BindingId> {
        self.export_of(module, name, Search::Thorough)
    }

    fn export_of(&mut self, module: ModuleId, name: Symbol, search: Search) -> Option<BindingId> {
        if let Some(binding) = self.own_export(module, name) {
            return Some(binding);
        }
        if self.modules[module].withheld.contains(&name) {
            return None;
        }
        let (relay, name) = (self.modules[module].passed_on?, self.forms.name_of(name));
        let binding = deeper(|| self.imported(name, relay, search));
        let is_bound = !self.scopes[binding].denotation.is_missing();
        is_bound.then_some(binding)
    }

    fn own_export(&mut self, module: ModuleId, name: Symbol) -> Option<BindingId> {
        let module = &self.modules[module];
        match module.exports_by_name.get(&name) {
            Some(&position) => {
                let export = module.exports[position];
                Some(deeper(|| self.final_binding(export.internal, export.scope)))
            }
            None if module.exports_everything && !module.withheld.contains(&name) => {
                self.bound_in(module.scope, name)
            }
            None => None,
        }
    }

    /// What a name means once its whole module has run.
    pub(crate) fn final_binding(&mut self, name: Name, scope: ScopeId) -> BindingId {
        let found = self.scopes.lookup(self.forms, name, scope);
        found.unwrap_or_else(|(name, module)| self.resolve_free(name, module, Search::Thorough))
    }

    /// What a top-level name meant before this definition of it, if anything.
    pub(crate) fn earlier_meaning(&mut self, binding: BindingId) -> Option<BindingId> {
        let Entry {
            name, top_level, ..
        } = self.scopes[binding];
        let definition = top_level?;
        let earlier = definition.replaces.unwrap_or_else(|| {
            let name = self.forms.name_of(name);
            self.imported(name, definition.module, Search::Outlines)
        });
        let means_something = earlier != binding && !self.scopes[earlier].denotation.is_missing();
        means_something.then_some(earlier)
    }

    pub(crate) fn standard_binding(&mut self, row: Primitive) -> BindingId {
        if let Some(&binding) = self.modules.standard_bindings.get(&row) {
            return binding;
        }
        let denotation = match (row.meaning(), row.definition()) {
            (Meaning::Syntax, Some(_)) => {
                self.forms.pin();
                Denotation::Macro(self.macros.push(Macro::standard(row)))
            }
            (Meaning::Syntax, None) => {
                Keyword::of(row).map_or(Denotation::Unexpandable, Denotation::Keyword)
            }
            _ => Denotation::Standard(row),
        };
        let entry = Entry::new(Symbol::new(row.name()), Sort::Standard(row), denotation);
        let binding = self.scopes.add_lasting(entry);
        self.modules.standard_bindings.insert(row, binding);
        binding
    }

    /// The names that a provider is known to have, sorted.
    pub(crate) fn provided_names(&mut self, provider: Provider) -> Vec<Symbol> {
        let mut names = self.own_names(provider);
        let relay = self
            .module_of(provider)
            .and_then(|module| self.modules[module].passed_on);
        for set in relay.map_or_else(Vec::new, |relay| self.modules[relay].imports.clone()) {
            names.extend(self.own_names(set.provider));
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    fn own_names(&mut self, provider: Provider) -> Vec<Symbol> {
        let mut names = Vec::new();
        let mut whole_scope = None;
        match (provider, self.module_of(provider)) {
            (Provider::Standard(library), _) => {
                names.extend(library.exports().map(|(name, _)| Symbol::new(name)))
            }
            (Provider::Interface(scope), _) => whole_scope = Some(scope),
            (_, Some(id)) => {
                let module = &self.modules[id];
                names.extend(module.exports.iter().map(|export| export.external));
                if module.exports_everything || provider == Provider::Everything(id) {
                    whole_scope = Some(module.scope);
                }
            }
            (_, None) => {}
        }
        let bound = whole_scope
            .into_iter()
            .flat_map(|scope| self.scopes.contents(scope));
        names.extend(bound.map(|(name, _)| self.forms.symbol(name)));
        names
    }
}
