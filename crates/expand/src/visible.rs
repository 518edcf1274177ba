//! The names in scope at a top level, kept for completion.

use std::collections::BTreeMap;

use ir::{FileId, Span, Symbol};
use standard::Library;

use crate::expander::Expander;
use crate::modules::{Ambient, ImportSet, Provider};
use crate::{BindingId, BindingKind, Visible};

#[derive(Clone, Debug)]
pub(crate) struct TopLevel {
    pub extent: Span,
    pub included: Vec<FileId>,
    default: Option<Library>,
    /// Each import, with the exports of its library unless that is built in.
    imports: Vec<(ImportSet, Vec<(&'static str, Visible)>)>,
    definitions: Vec<(Symbol, BindingId)>,
}

impl TopLevel {
    pub fn names(&self) -> Vec<(Symbol, Visible)> {
        let standard = |library: Library| {
            library
                .exports()
                .map(|(name, row)| (name, Visible::Standard(row)))
        };
        let mut names: BTreeMap<String, Visible> = self
            .default
            .into_iter()
            .flat_map(standard)
            .map(|(name, meaning)| (name.to_string(), meaning))
            .collect();
        for (set, exports) in &self.imports {
            let built_in = if let Provider::Standard(library) = set.provider {
                Some(library)
            } else {
                None
            };
            for (name, meaning) in exports
                .iter()
                .copied()
                .chain(built_in.into_iter().flat_map(standard))
            {
                names.extend(
                    set.spellings(name)
                        .into_iter()
                        .map(|spelling| (spelling, meaning)),
                );
            }
        }
        names.extend(
            self.definitions
                .iter()
                .map(|&(name, binding)| (name.to_string(), Visible::Binding(binding))),
        );
        names
            .into_iter()
            .map(|(name, meaning)| (Symbol::new(&name), meaning))
            .collect()
    }
}

impl Expander<'_> {
    pub(crate) fn index_top_levels(&mut self) {
        for id in self.modules.all.ids() {
            if !self.modules.is_in_root(id) {
                continue;
            }
            let imports = (self.modules[id].imports.clone().into_iter())
                .map(|set| {
                    let exports = self.visible_exports(set.provider);
                    (set, exports)
                })
                .collect();
            let module = &self.modules[id];
            let plain = self
                .scopes
                .contents(module.scope)
                .into_iter()
                .filter(|&(name, _)| self.forms.alias(name).is_none());
            self.index.top_levels.push(TopLevel {
                extent: module.extent,
                included: module.loaded.clone(),
                default: module.ambient.and_then(Ambient::library),
                imports,
                definitions: plain
                    .map(|(name, binding)| (self.forms.symbol(name), binding))
                    .collect(),
            });
        }
    }

    fn visible_exports(&mut self, provider: Provider) -> Vec<(&'static str, Visible)> {
        let Provider::Module(module) = provider else {
            return Vec::new();
        };
        (self.provided_names(provider).into_iter())
            .filter_map(|name| {
                let binding = self.exported(module, name)?;
                Some(match self.index.bindings[binding].kind {
                    BindingKind::Standard(row) => (name, Visible::Standard(row)),
                    _ => (name, Visible::Binding(binding)),
                })
            })
            .collect()
    }
}
