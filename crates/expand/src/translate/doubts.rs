//! Names that may mean something else on the user's system: finding them, and using them.

use ir::{ExprId, Symbol};
use rustc_hash::FxHashSet;
use standard::Primitive;

use super::Expander;
use super::macro_uses::Transcription;
use crate::form::Form;
use crate::ids::{GlobalId, Provider, ScopeId, Var};
use crate::index::BindingId;
use crate::interface::Asker;
use crate::naming::LibraryName;
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::store::{ImportSet, Mode};

impl Expander<'_> {
    /// The value of an identifier, which is `known` unless the user's system binds it otherwise.
    #[inline]
    pub(super) fn allowing_for_doubt(
        &mut self,
        (identifier, binding): (Form, BindingId),
        scope: ScopeId,
        known: ExprId,
    ) -> ExprId {
        let entry = &self.scopes[binding];
        let name = entry.name;
        if !entry.may_be_doubted && entry.top_level.is_none() {
            return known;
        }
        if self.is_to_run() || self.context.mode != Mode::Normal {
            return known;
        }
        let other = if self.is_doubted(identifier, binding, scope) {
            self.unknown_value(name, self.generated())
        } else if let Some(row) = self.early_meaning(binding) {
            self.standard_reference(row, self.generated())
        } else {
            return known;
        };
        // No analysis can decide a test on an unknown value, so both arrive.
        let test = self.unknown_value(name, self.generated());
        self.branch(test, known, other)
    }

    /// What the use of a macro becomes. That of a macro in doubt may become anything else too.
    pub(super) fn transcribe_with_doubt(
        &mut self,
        form: Form,
        (head, binding): (Form, BindingId),
        scope: ScopeId,
    ) -> Transcription {
        self.check_macro_is_defined(head, binding);
        let is_doubted = !self.is_guessing() && self.is_doubted(head, binding, scope);
        match self.transcribe(form, (head, binding), scope) {
            Transcription::Form(result) if is_doubted => Transcription::OneOfSeveral(result),
            transcription => transcription,
        }
    }

    fn is_doubted(&self, identifier: Form, binding: BindingId, scope: ScopeId) -> bool {
        let (true, Some(name)) = (
            self.scopes[binding].may_be_doubted,
            self.forms.name(identifier),
        ) else {
            return false;
        };
        if let Denotation::Variable(Var::Global(global)) = self.scopes[binding].denotation
            && self.modules[global].is_conflated
        {
            return true;
        }
        // A template's name is free in the module of its macro, whose doubts are those that count.
        let Err((_, module)) = self.scopes.lookup(self.forms, name, scope) else {
            return false;
        };
        let position = if module == self.context.module {
            self.context.position
        } else {
            u32::MAX
        };
        let until = self.modules[module].doubts.bindings.get(&binding);
        until.is_some_and(|&until| position <= until)
    }

    /// The standard procedure that a form means by a name which a later form defines.
    fn early_meaning(&mut self, binding: BindingId) -> Option<Primitive> {
        let definition = self.scopes[binding].top_level?;
        let module = &self.modules[definition.module];
        // A library's body is expanded as a whole.
        let is_early = definition.module == self.context.module
            && self.context.position < definition.position
            && module.name.is_none()
            && module.dialect.has(Ways::MAY_BIND_EARLY);
        if !is_early {
            return None;
        }
        let earlier = self.shared(|mut store| store.earlier_meaning(binding))?;
        match self.denotation(earlier) {
            Denotation::Standard(row) => Some(row),
            _ => None,
        }
    }

    /// Says that text which we do not expand may define these names in the module.
    pub(super) fn doubt_names(&mut self, names: impl IntoIterator<Item = Symbol>) {
        let mut names = names.into_iter().peekable();
        if self.is_scanning() && names.peek().is_some() {
            let module = &mut self.modules[self.context.module];
            module.doubts.names.extend(names);
            module.forget_lookups();
        }
    }

    /// Says that the module may have this import too.
    pub(super) fn doubt_for_rival(&mut self, set: ImportSet) {
        if self.is_scanning() {
            let module = &mut self.modules[self.context.module];
            module.doubts.rivals.push(set);
            module.forget_lookups();
        }
    }

    /// A script shares its top level with whatever loads it, and with whatever it loads.
    pub(crate) fn allow_for_loaders(&mut self) {
        let module = self.context.module;
        let file = self.modules[module].file;
        let surroundings = self.files[file].surroundings.clone();
        if self.caller.runs() {
            return;
        }
        self.doubt_names(surroundings.redefined.iter().copied());
        self.doubt_names(surroundings.loaded.iter().copied());
        self.doubt_names(surroundings.nearby.iter().copied());
        self.allow_for_root();
        for &name in &surroundings.redefined {
            self.effects.exposed.extend(self.own_variable(name));
        }
        for library in &surroundings.imported {
            self.allow_for_import(library, Asker { module, text: file });
        }
    }

    /// A loader and the root that it loads each have their own variables here, though they share a
    /// top level. So a name that both define or assign has two.
    fn allow_for_root(&mut self) {
        let mut names = Vec::new();
        for set in &self.modules[self.context.module].imports {
            if let Provider::Everything(root) = set.provider {
                let root = &self.modules[root];
                let variables = root.variables.iter();
                names.extend(variables.map(|&global| self.modules[global].name));
                names.extend(&self.files[root.file].source.outline.assigned);
            }
        }
        for name in names {
            if let Some(global) = self.own_variable(name) {
                self.conflate(global);
            }
        }
    }

    fn allow_for_import(&mut self, name: &LibraryName, asker: Asker) {
        if let Some(library) = self.shared(|store| store.built_in_library(name, asker.module)) {
            return self.doubt_for_rival(ImportSet {
                provider: Provider::Standard(library),
                filters: Vec::new(),
            });
        }
        if let Ok(file) = self.shared(|mut store| store.find_library_file(name, asker)) {
            let names = self.files[file].source.outline.public_names();
            self.doubt_names(names.into_iter().map(|(name, _)| name));
        }
    }

    /// Other files may take what the module does not export.
    pub(super) fn allow_for_reaching(&mut self) {
        let module = &self.modules[self.context.module];
        let reaches = &self.files[module.file].surroundings.reached;
        let mut reached = Vec::new();
        for reach in reaches {
            if Some(&reach.module) == module.name.as_ref() {
                match reach.name {
                    Some(name) => reached.extend(self.own_variable(name)),
                    None => reached.extend(&module.variables),
                }
            }
        }
        self.effects.visible.extend(&reached);
        // As with an export, a procedure is taken not to be assigned.
        reached.retain(|&global| !self.modules[global].is_procedure);
        self.effects.exposed.extend(reached);
    }

    /// Most systems do not keep apart the top-level names that templates introduce.
    pub(super) fn allow_for_introduced_names(&mut self) {
        if self.caller.runs() || !self.has(Ways::INTRODUCED_NAMES_MEET) {
            return;
        }
        let introduced = self.modules[self.context.module]
            .introduced_variables
            .clone();
        let name_of = |this: &Self, global: GlobalId| this.modules[global].name;
        let (mut seen, mut shared) = (FxHashSet::default(), FxHashSet::default());
        for &global in &introduced {
            let name = name_of(self, global);
            if !seen.insert(name) {
                shared.insert(name);
            }
            if self.has(Ways::INTRODUCED_NAMES_ARE_PLAIN) {
                self.doubt_names([name]);
                if let Some(plain) = self.own_variable(name) {
                    self.conflate(plain);
                    shared.insert(name);
                }
            }
        }
        for global in introduced {
            if shared.contains(&name_of(self, global)) {
                self.conflate(global);
            }
        }
    }

    /// Says that a variable of this module may be one with some other. Its value may be taken by
    /// that other name, and each use of it may give a value from there.
    pub(super) fn conflate(&mut self, global: GlobalId) {
        self.effects.exposed.push(global);
        self.modules[global].is_conflated = true;
        if let Some(binding) = self.modules[global].binding {
            self.scopes[binding].may_be_doubted = true;
        }
    }

    /// Says that the module's forms belong to several modules, or to one with text elsewhere.
    pub(crate) fn mix_modules(&mut self) {
        self.allow_unseen_names();
        self.allow_unseen_text();
        if self.is_scanning() {
            self.modules[self.context.module].doubts.mixes_modules = true;
        }
    }

    /// One scope stands for all the modules that are mixed, so a name that one of them defines may
    /// mean something else in the others.
    pub(super) fn allow_for_mixed_modules(&mut self) {
        let module = &self.modules[self.context.module];
        if module.doubts.mixes_modules && !self.caller.runs() {
            for global in module.variables.clone() {
                self.conflate(global);
            }
        }
    }

    /// The variable that the module's own top level defines under a name.
    pub(super) fn own_variable(&self, name: Symbol) -> Option<GlobalId> {
        let scope = self.modules[self.context.module].scope;
        let name = self.forms.known_name(name.as_str())?;
        match self.denotation(self.scopes.get(scope, name)?) {
            Denotation::Variable(Var::Global(global)) => Some(global),
            _ => None,
        }
    }
}
