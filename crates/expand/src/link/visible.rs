//! The names in scope at a top level, for completion and for renaming.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use ir::{FileId, Span, Symbol};
use rustc_hash::FxHashMap;
use standard::Library;

use super::index::Indexer;
use super::{Focus, Part};
use crate::ids::{ModuleId, Provider};
use crate::index::{BindingId, TopLevel, Visible};
use crate::outline::Outline;
use crate::scope::Sort;
use crate::store::{Ambient, ImportSet};

/// With more imported text than this, the names of Guile modules are taken from their outlines.
const MAX_OPENED_BYTES: usize = 400_000;

type Names = Vec<(Symbol, Visible)>;

/// What one import provides.
enum Listing {
    Standard(Library),
    Known(Names),
    /// A module that is not read for this, with the names of it that the index has anyway.
    Outlined(Arc<Outline>, Names),
}

impl Indexer<'_, '_> {
    pub(super) fn add_top_levels(&mut self, own: &[&Part], focus: Focus) {
        let root = self.store.caller.root;
        for module in self.linker.own.clone() {
            if self.store.modules[module].file != root {
                continue;
            }
            let parts = own.iter().filter(|part| part.module == module);
            let included = parts.flat_map(|part| &part.body.effects.included);
            let included = included
                .map(|&file| self.linker.number(self.store, file))
                .collect();
            let extent = match self.store.modules[module].extent {
                Some(form) => self.place(form),
                None => Span {
                    file: self.linker.number(self.store, root),
                    start: 0,
                    end: self.store.files[root].source.outline.text.len() as u32,
                },
            };
            let default = self.store.modules[module]
                .ambient
                .and_then(Ambient::library);
            let (imports, definitions) = (self.imports(module, focus), self.definitions(module));
            let list_names = Arc::new(move || list_names(default, &imports, &definitions));
            self.index.top_levels.push(TopLevel {
                extent,
                included,
                list_names,
                names: OnceLock::new(),
            });
        }
    }

    fn definitions(&mut self, module: ModuleId) -> Names {
        let mut defined = self.store.scopes.contents(self.store.modules[module].scope);
        defined.retain(|&(name, _)| self.store.forms.alias(name).is_none());
        // Their ids are in the order of the text, whatever was expanded before.
        defined.sort_unstable_by_key(|&(_, binding)| binding);
        let visible =
            |(name, binding)| (self.store.forms.symbol(name), self.visible(binding, module));
        defined.into_iter().map(visible).collect()
    }

    fn visible(&mut self, binding: BindingId, user: ModuleId) -> Visible {
        match self.store.scopes[binding].sort {
            Sort::Standard(row) => Visible::Standard(row),
            _ => Visible::Binding(self.shared_binding(binding, user)),
        }
    }

    fn imports(&mut self, module: ModuleId, focus: Focus) -> Vec<(ImportSet, Listing)> {
        let sets = self.store.modules[module].imports.clone();
        let size = |set: &ImportSet| match set.provider {
            Provider::File(file) => self.store.files[file].source.outline.text.len(),
            _ => 0,
        };
        // The choice goes by the texts, and not by what is open, so no earlier work can change it.
        let may_open = !matches!(focus, Focus::Bindings(_))
            && sets.iter().map(size).sum::<usize>() <= MAX_OPENED_BYTES;
        // Only a module that is listed from its outline needs them.
        let in_use = if may_open {
            FxHashMap::default()
        } else {
            self.exports_in_use()
        };
        let listed = |set: ImportSet| {
            let listing = match set.provider {
                Provider::Standard(library) => Listing::Standard(library),
                Provider::File(file)
                    if !may_open && self.store.files[file].source.outline.exports.is_some() =>
                {
                    let outline = self.store.files[file].source.outline.clone();
                    Listing::Outlined(outline, in_use.get(&file).cloned().unwrap_or_default())
                }
                provider => Listing::Known(self.exports(provider, module)),
            };
            (set, listing)
        };
        sets.into_iter().map(listed).collect()
    }

    /// The exported bindings that the index has, by their files.
    fn exports_in_use(&self) -> FxHashMap<FileId, Names> {
        let mut found = FxHashMap::<FileId, Names>::default();
        for (&lasting, &id) in &self.lasting {
            let entry = &self.store.scopes[lasting];
            if let Some(definition) = entry.top_level
                && let module = &self.store.modules[definition.module]
                && module.exports_by_name.contains_key(&entry.name)
                && self.index.bindings[id].exported
            {
                found
                    .entry(module.file)
                    .or_default()
                    .push((entry.name, Visible::Binding(id)));
            }
        }
        found
    }

    fn exports(&mut self, provider: Provider, user: ModuleId) -> Names {
        let (Provider::Module(_) | Provider::File(_), Some(module)) =
            (provider, self.store.module_of(provider))
        else {
            return Vec::new();
        };
        let names = self.store.provided_names(provider).into_iter();
        let visible = |name| {
            let binding = self.store.exported(module, name)?;
            Some((name, self.visible(binding, user)))
        };
        names.filter_map(visible).collect()
    }
}

fn standard_names(library: Library) -> Names {
    library
        .exports()
        .map(|(name, row)| (Symbol::new(name), Visible::Standard(row)))
        .collect()
}

/// A later name hides an earlier one.
fn list_names(
    default: Option<Library>,
    imports: &[(ImportSet, Listing)],
    definitions: &Names,
) -> Names {
    let mut all = default.map(standard_names).unwrap_or_default();
    for (set, listing) in imports {
        let exports = match listing {
            Listing::Standard(library) => standard_names(*library),
            Listing::Known(names) => names.clone(),
            Listing::Outlined(outline, known) => {
                let unread = |(name, is_procedure)| (name, Visible::Unread { is_procedure });
                outline
                    .public_names()
                    .into_iter()
                    .map(unread)
                    .chain(known.iter().copied())
                    .collect()
            }
        };
        for (name, meaning) in exports {
            all.extend(
                set.spellings(name)
                    .into_iter()
                    .map(|spelling| (spelling, meaning)),
            );
        }
    }
    all.extend(definitions);
    let sorted: BTreeMap<_, _> = all
        .into_iter()
        .map(|entry| (entry.0.as_str(), entry))
        .collect();
    sorted.into_values().collect()
}
