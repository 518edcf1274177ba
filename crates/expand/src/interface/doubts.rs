//! Whether the binding that a lookup found is sure to be the one on the user's system.
//!
//! A use of a binding in doubt is that binding or unknown code. So navigation keeps its answer, and
//! no report rests on it.

use ir::Symbol;

use super::names::{Answer, Found, Search};
use crate::ids::{ModuleId, Provider};
use crate::index::BindingId;
use crate::profile::Ways;
use crate::scope::{Denotation, Sort};
use crate::store::Store;

/// The position up to which a binding is in doubt, if it is everywhere in its module.
const EVERYWHERE: u32 = u32::MAX;

impl Store<'_> {
    pub(super) fn note_doubt(&mut self, name: Symbol, module: ModuleId, found: Found) {
        let entry = self.scopes[found.binding];
        // Whoever defines a standard keyword does so for a system that lacks it, with that meaning.
        let is_value = matches!(entry.denotation, Denotation::Standard(_));
        let is_keyword = matches!(entry.sort, Sort::Standard(_)) && !is_value;
        if is_keyword || self.caller.runs() {
            return;
        }
        if let Some(until) = self.doubted_until(name, module, found) {
            self.scopes[found.binding].may_be_doubted = true;
            let bindings = &mut self.modules[module].doubts.bindings;
            bindings.insert(found.binding, until);
        }
    }

    fn doubted_until(&mut self, name: Symbol, module: ModuleId, found: Found) -> Option<u32> {
        let is_redefined = self.modules[module].doubts.names.contains(&name);
        if is_redefined || self.has_rival(name, module, found.binding) {
            return Some(EVERYWHERE);
        }
        let import = found.import?;
        if self.may_be_replaced(module, import, found.binding) {
            return Some(EVERYWHERE);
        }
        // The code before a late import may have run with what the name meant until then.
        let late = &self.modules[module].doubts.late;
        let &(_, position) = late.iter().find(|(number, _)| *number == import)?;
        let earlier = self
            .find_free(name, module, import, Search::Outlines)
            .ok()?;
        (earlier.binding != found.binding).then_some(position)
    }

    fn has_rival(&mut self, name: Symbol, module: ModuleId, binding: BindingId) -> bool {
        (0..self.modules[module].doubts.rivals.len()).any(|number| {
            let rival = &self.modules[module].doubts.rivals[number];
            let answer = self.ask(rival.provider, rival.original(name), Search::Outlines);
            matches!(answer, Answer::Bound(other) if other != binding)
        })
    }

    /// Whether another system may get this import's binding from other source.
    fn may_be_replaced(&self, module: ModuleId, import: usize, binding: BindingId) -> bool {
        let importer = &self.modules[module];
        let library = match importer.imports[import].provider {
            Provider::Module(library) | Provider::Everything(library) => Some(library),
            Provider::File(file) => self.files[file].top,
            Provider::Standard(_) | Provider::Interface(_) | Provider::Unknown => None,
        };
        let Some(library) = library.map(|library| &self.modules[library]) else {
            return false;
        };
        // The library may only pass on what it is in doubt of itself.
        if library.doubts.bindings.get(&binding) == Some(&EVERYWHERE) {
            return true;
        }
        // Whatever stands in for a standard procedure is meant to do as it does.
        if matches!(self.scopes[binding].sort, Sort::Standard(_)) {
            return false;
        }
        let has_variants = self.files[library.file].surroundings.has_variants;
        let mut replaceable = importer.doubts.replaceable.iter();
        (has_variants && !importer.dialect.has(Ways::ONE_SYSTEM))
            || replaceable.any(|imports| imports.contains(&import))
    }
}
