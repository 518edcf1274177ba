//! What the root's top levels use, for the hint on what they do not.

use ir::Symbol;
use rustc_hash::FxHashSet;
use standard::Library;

use super::Part;
use super::index::Indexer;
use crate::ids::{ModuleId, Provider};
use crate::index::{Import, Place, Usage};
use crate::naming::LibraryName;
use crate::outline::Outline;
use crate::scope::Scopes;
use crate::store::{ImportSet, Task};
use crate::translate::is_reflective;

/// How the names start of the built-in libraries that are imported for their names alone.
const QUIET_FAMILIES: [&str; 4] = ["(scheme ", "(rnrs", "(srfi ", "(ice-9 "];

/// Those among them that change the reader, or a binding of the system.
const NOT_QUIET: [&str; 5] = [
    "(ice-9 format)",
    "(srfi 10)",
    "(srfi 17)",
    "(srfi 88)",
    "(srfi 105)",
];

impl Indexer<'_, '_> {
    /// `None` if code that we cannot see may use any name of the root.
    pub(super) fn usage(&mut self, own: &[&Part]) -> Option<Usage> {
        let root = self.store.caller.root;
        let is_in_root = |module: ModuleId| self.store.modules[module].file == root;
        let mut parts = own.to_vec();
        parts.retain(|part| is_in_root(part.module));
        let (modules, others): (Vec<ModuleId>, Vec<ModuleId>) =
            self.linker.own.iter().partition(|&&it| is_in_root(it));
        let is_script = self.store.files[root].source.outline.links.is_script();
        // Whoever loads a script shares its imports, and only one that runs something stands alone.
        let may_load = |&module: &ModuleId| {
            let file = &self.store.files[self.store.modules[module].file];
            let links = &file.source.outline.links;
            links.is_script() || !links.paths.is_empty()
        };
        let is_loaded =
            others.iter().any(may_load) || !parts.iter().any(|part| self.is_expression(part));
        if self.linker.is_partial
            || (is_script && is_loaded)
            || self.store.files[root].surroundings.has_unseen_loader
            || modules.iter().any(|&module| self.is_open(module))
            || parts.iter().any(|part| may_use_any_name(part))
        {
            return None;
        }

        let reaches = self.store.files[root].surroundings.reached.iter();
        let reached: Vec<_> = reaches.map(|it| it.name).collect::<Option<_>>()?;
        let mut named = self.names_in_code(&parts);
        named.extend(&reached);
        let included = |part: &&Part| part.body.effects.included.clone();
        let files = Vec::from_iter(std::iter::once(root).chain(parts.iter().flat_map(included)));
        // Another library that includes the same text may export its definitions.
        let strangers = own.iter().filter(|it| others.contains(&it.module));
        if strangers.flat_map(included).any(|it| files.contains(&it)) {
            return None;
        }
        let mut imports = Vec::new();
        for (span, set) in parts.iter().flat_map(|part| &part.body.notes.imports) {
            imports.push(Import {
                span: self.place(*span),
                names: self.names_if_idle(set, &named),
            });
        }
        let exports = |&module: &ModuleId| !self.store.modules[module].exports.is_empty();
        Some(Usage {
            has_private_names: !is_script && modules.iter().any(exports),
            files: Vec::from_iter(
                files
                    .iter()
                    .map(|&file| self.linker.number(self.store, file)),
            ),
            named,
            reached,
            imports,
        })
    }

    fn is_expression(&self, part: &Part) -> bool {
        let task = part.item.map(|item| &self.store.modules[item].item.task);
        matches!(task, Some(Task::Expression(_)))
    }

    fn is_open(&self, module: ModuleId) -> bool {
        let module = &self.store.modules[module];
        module.exports_everything
            || module.passed_on.is_some()
            || module.has_unseen_text
            || module.has_native_code
    }

    fn names_in_code(&self, parts: &[&Part]) -> FxHashSet<Symbol> {
        let mut names = FxHashSet::default();
        for notes in parts.iter().map(|part| &part.body.notes) {
            for found in &notes.occurrences {
                let is_use = found.place != Place::Import && !found.writes;
                if is_use && Scopes::is_lasting(found.binding) {
                    names.insert(self.store.scopes[found.binding].name);
                }
            }
            names.extend(&notes.computed);
        }
        names
    }

    /// All the names that a set may bring, if no code names one and it does nothing else.
    fn names_if_idle(&mut self, set: &ImportSet, named: &FxHashSet<Symbol>) -> Option<Vec<Symbol>> {
        let (provided, file) = match set.provider {
            Provider::Standard(library) if library.is_complete() && is_quiet(library) => {
                let names = library.exports().map(|(name, _)| Symbol::new(name));
                (names.collect(), None)
            }
            Provider::File(file) => {
                let exports = self.store.files[file].source.outline.exports.as_ref()?;
                if exports.may_have_more {
                    return None;
                }
                (Vec::from_iter(exports.names.iter().copied()), Some(file))
            }
            Provider::Module(module) if !self.is_open(module) => {
                let file = self.store.modules[module].file;
                (self.store.provided_names(set.provider), Some(file))
            }
            _ => return None,
        };
        let mut names = Vec::new();
        for name in provided {
            for spelling in set.spellings(name) {
                if named.contains(&name) || named.contains(&spelling) {
                    return None;
                }
                names.push(spelling);
            }
        }
        let outline = file.map(|file| &self.store.files[file].source.outline);
        let is_quiet = outline.is_none_or(|outline| self.loads_quietly(outline));
        is_quiet.then_some(names)
    }

    fn loads_quietly(&self, library: &Outline) -> bool {
        let root = &self.store.files[self.store.caller.root].source.outline;
        let is_harmless = |name: &LibraryName| {
            let parts: Vec<_> = name.0.iter().map(|part| part.as_str()).collect();
            // What the root imports itself is loaded anyway, unless that is quiet too.
            root.links.imports.contains(name) || standard::library(&parts).is_some_and(is_quiet)
        };
        library.links.imports.iter().all(is_harmless) && library.only_defines()
    }
}

fn is_quiet(library: Library) -> bool {
    let name = library.name();
    QUIET_FAMILIES.iter().any(|it| name.starts_with(it)) && !NOT_QUIET.contains(&name)
}

/// An unknown form may be a macro that makes names up, and an unknown name may be one that the
/// user's system has in some library.
fn may_use_any_name(part: &Part) -> bool {
    let (program, effects) = (&part.body.program, &part.body.effects);
    !program.unknowns.is_empty()
        || !part.body.notes.failed.is_empty()
        || effects.has_unseen_text
        || effects.has_unresolved
        || effects.standard_uses.iter().any(|it| is_reflective(it.1))
}
