//! `require`: its specs, and the modules that they name.

use crate::form::{Form, deeper};
use crate::ids::{Provider, ScopeId};
use crate::naming::{Inclusion, LibraryName};
use crate::outline::racket::{ModulePath, inner_specs};
use crate::scope::Phase;
use crate::store::{Filter, ImportSet};
use crate::translate::{Definitions, Expander};

/// The collections that the table may have. Any other name there is another system's library.
const BUILT_IN: [&str; 8] = [
    "racket",
    "rackunit",
    "eopl",
    "mzscheme",
    "mzlib",
    "compatibility",
    "srfi",
    "syntax",
];

impl Expander<'_> {
    pub(crate) fn require(&mut self, spec: Form, scope: ScopeId, body: &mut Definitions) {
        // Macros make exports, and transformers have imports of their own. Neither is all in sight.
        self.allow_unseen_names();
        if self.forms.head_spelling(spec) == "for-syntax" {
            let specs: Vec<_> = self.forms.children(spec).skip(1).collect();
            return self.require_for_syntax(&specs, scope);
        }
        for (path, set) in self.required_sets(spec) {
            self.pass_on_for_syntax(&set, scope);
            body.racket.required.push((path, set.clone()));
            self.add_import(set, scope);
        }
    }

    fn required_sets(&mut self, spec: Form) -> Vec<(ModulePath, ImportSet)> {
        let Some(inner) = inner_specs(self.forms, spec) else {
            let paths = ModulePath::all_of(self.forms, spec);
            let with_set = |path| {
                let provider = self
                    .required_module(&path, spec)
                    .unwrap_or(Provider::Unknown);
                let filters = Vec::new();
                (path, ImportSet { provider, filters })
            };
            return paths.into_iter().map(with_set).collect();
        };
        let sets = inner
            .into_iter()
            .flat_map(|inner| deeper(|| self.required_sets(inner)));
        let mut sets: Vec<_> = sets.collect();
        for (_, set) in &mut sets {
            self.filter_by(spec, set);
        }
        sets
    }

    /// The names with no `-in` are those of `mzscheme`.
    fn filter_by(&mut self, spec: Form, set: &mut ImportSet) {
        let operands: Vec<_> = self.forms.children(spec).skip(1).collect();
        match (self.forms.head_spelling(spec), &operands[..]) {
            ("prefix-in" | "prefix", [prefix, ..]) => self.add_filter(set, "prefix", &[*prefix]),
            ("except-in" | "all-except", [_, names @ ..]) => self.add_filter(set, "except", names),
            ("rename-in", [_, pairs @ ..]) => self.add_filter(set, "rename", pairs),
            ("only-in" | "only", [_, names @ ..]) => {
                let pair = |&name: &Form| match self.forms.dotted(name).0[..] {
                    [old, new] => (old, new),
                    _ => (name, name),
                };
                let pairs = names.iter().map(pair).collect();
                self.keep_only(set, pairs);
            }
            ("rename", &[_, new, old]) => self.keep_only(set, vec![(old, new)]),
            _ => {}
        }
    }

    /// Each pair has a name that the module exports, and the name that it gets here.
    fn keep_only(&mut self, set: &mut ImportSet, pairs: Vec<(Form, Form)>) {
        let names = |(old, new)| (self.listed(set, old, new), self.word(new));
        let pairs: Vec<_> = pairs.into_iter().map(names).collect();
        set.filters
            .push(Filter::Only(pairs.iter().map(|&(old, _)| old).collect()));
        set.filters.push(Filter::Rename(pairs));
    }

    fn required_module(&mut self, path: &ModulePath, form: Form) -> Option<Provider> {
        if let Some(library) = built_in(path) {
            return Some(Provider::Standard(library));
        }
        // Each phase has its own instance of a module, and ours is the program's.
        if self.context.phase() == Phase::Syntax {
            return None;
        }
        let (asker, module) = (self.asker(form), self.context.module);
        let file = match path {
            ModulePath::File(path) => {
                // Racket takes either ending for the other.
                let paths = [
                    path.clone(),
                    path.replace(".ss", ".rkt"),
                    path.replace(".rkt", ".ss"),
                ];
                let mut find = |path: &String| {
                    self.shared(|mut store| store.find_file(path, Inclusion::Include, asker))
                        .ok()
                };
                paths.iter().find_map(&mut find)?
            }
            ModulePath::Collection(name) => self
                .shared(|mut store| store.find_library_file(name, asker))
                .ok()?,
            ModulePath::Submodule(name) => {
                let name = LibraryName(vec![*name]);
                return self
                    .shared(|store| store.library_at_hand(&name, module))
                    .map(Provider::Module);
            }
            ModulePath::Enclosing => {
                return self.files[self.modules[module].file]
                    .top
                    .map(Provider::Module);
            }
            ModulePath::Unknown => return None,
        };
        // A module in a language that is not followed may export anything.
        let is_followed = self.files[file].source.outline.links.language.is_some();
        is_followed.then_some(Provider::File(file))
    }
}

fn built_in(path: &ModulePath) -> Option<standard::Library> {
    let ModulePath::Collection(name) = path else {
        return None;
    };
    let parts: Vec<_> = name.0.iter().map(|part| part.as_str()).collect();
    BUILT_IN
        .contains(&parts[0])
        .then(|| standard::library(&parts))?
}
