//! One index, from the notes of all the parts.

use std::sync::Arc;

use ir::{Span, Symbol, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::raising::only_raises;
use super::{Focus, Linker, Part};
use crate::body::{ArmNote, Notes};
use crate::ids::{ModuleId, Var};
use crate::index::{
    Arm, Binding, BindingId, BindingKind, Index, MacroUse, Occurrence, Place, RecordType,
};
use crate::scope::{Denotation, Entry, Scopes, Sort};
use crate::store::{Purpose, Store};

pub(super) struct Indexer<'a, 'b> {
    pub linker: &'a mut Linker,
    pub store: &'a mut Store<'b>,
    pub index: Index,
    /// The index's ids for the bindings that parts share, and for those of the current part.
    pub lasting: FxHashMap<BindingId, BindingId>,
    passing: Vec<(BindingId, BindingId)>,
    unknown: FxHashMap<(ModuleId, Symbol), BindingId>,
}

pub(crate) fn make_index(linker: &mut Linker, store: &mut Store, focus: Focus) -> Index {
    let parts = std::mem::take(&mut linker.parts);
    let (own, imported): (Vec<_>, Vec<_>) = parts
        .iter()
        .partition(|part| linker.own.contains(&part.module));
    let mut indexer = Indexer {
        linker,
        store,
        index: Index::default(),
        lasting: FxHashMap::default(),
        passing: Vec::new(),
        unknown: FxHashMap::default(),
    };
    indexer.reserve_for(&parts);
    let mut fallbacks = Vec::new();
    for part in &own {
        indexer.add_declarations(part);
        indexer.add_text(part);
        indexer.add_macro_uses(part);
        fallbacks.extend(
            part.body
                .notes
                .fallbacks
                .iter()
                .filter_map(|found| indexer.occurrence(part, found)),
        );
    }
    indexer.index.usage = indexer.usage(&own);
    let is_editing = indexer.store.caller.purpose == Purpose::Editing;
    for part in imported
        .iter()
        .filter(|part| part.module != ModuleId::PRELUDE)
    {
        indexer.add_declarations(part);
        // A search follows a procedure through the imported code that hands it out.
        if is_editing && part.item.is_some() {
            indexer.add_text(part);
        }
    }
    indexer.add_fallbacks(fallbacks);
    indexer.add_arms(&own);
    // The report on an unbound name suggests one that is in scope.
    let may_report = |part: &&Part| {
        !part.body.notes.unbound.is_empty()
            && !indexer.store.modules[part.module].binds_unseen_names
    };
    if is_editing || own.iter().any(may_report) {
        indexer.add_top_levels(&own, focus);
    }
    let index = indexer.index;
    linker.parts = parts;
    index
}

impl Indexer<'_, '_> {
    pub fn place(&mut self, span: Span) -> Span {
        self.linker.places.place(self.store, span)
    }

    fn reserve_for(&mut self, parts: &[Part]) {
        let total =
            |length: fn(&Notes) -> usize| parts.iter().map(|part| length(&part.body.notes)).sum();
        self.index.occurrences.reserve(total(|notes| {
            notes.occurrences.len() + notes.fallbacks.len()
        }));
        self.index.forms.reserve(total(|notes| notes.forms.len()));
        // Most parts define one top-level name.
        self.index
            .bindings
            .reserve(total(|notes| notes.bindings.len() + 2));
    }

    fn add_declarations(&mut self, part: &Part) {
        let notes = &part.body.notes;
        self.passing.clear();
        for (id, entry) in &notes.bindings {
            let binding = self.add_binding(entry, Some(part));
            self.passing.push((*id, binding));
        }
        let defined = part
            .item
            .map(|item| self.store.modules[item].item.task.defines());
        for global in defined.into_iter().flatten().filter_map(Var::global) {
            if let Some(binding) = self.store.modules[global].binding {
                self.shared_binding(binding, part.module);
            }
        }
        for record in &notes.records {
            let procedures = record
                .procedures
                .iter()
                .filter_map(|&id| self.binding(part, id))
                .collect();
            if let Some(binding) = self.binding(part, record.binding) {
                let form = self.place(record.form);
                self.index.records.push(RecordType {
                    binding,
                    form,
                    procedures,
                });
            }
        }
        for &(generic, method) in &notes.methods {
            let generic = self.variable(generic, Some(part));
            self.index
                .methods
                .extend(generic.map(|generic| (generic, part.moved.lambda(method))));
        }
    }

    fn add_text(&mut self, part: &Part) {
        for found in &part.body.notes.occurrences {
            let occurrence = self.occurrence(part, found);
            self.index.occurrences.extend(occurrence);
        }
        for &(span, expr) in &part.body.notes.forms {
            let span = self.place(span);
            self.index.forms.push((span, part.moved.expr(expr)));
        }
    }

    fn add_macro_uses(&mut self, part: &Part) {
        for (span, binding, transcript) in &part.body.notes.macro_uses {
            if let Some(binding) = self.binding(part, *binding) {
                let (span, transcript) = (self.place(*span), transcript.as_ref().map(Arc::clone));
                self.index.macro_uses.push(MacroUse {
                    span,
                    binding,
                    transcript,
                });
            }
        }
    }

    /// A name in a template means what the uses of the macro made of it, if there are any.
    fn add_fallbacks(&mut self, mut fallbacks: Vec<Occurrence>) {
        if fallbacks.is_empty() {
            return;
        }
        let in_templates = self
            .index
            .occurrences
            .iter()
            .filter(|found| found.place == Place::Template);
        let mut known: FxHashSet<_> = in_templates.map(|found| found.span).collect();
        fallbacks.retain(|fallback| known.insert(fallback.span));
        self.index.occurrences.extend(fallbacks);
    }

    fn add_arms(&mut self, own: &[&Part]) {
        let mut unknown_text = FxHashMap::<_, Vec<Span>>::default();
        for &span in own.iter().flat_map(|part| &part.body.notes.unknown_text) {
            unknown_text.entry(span.file).or_default().push(span);
        }
        unknown_text.values_mut().for_each(keep_outermost);
        for &span in unknown_text.values().flatten() {
            let placed = self.linker.places.place(self.store, span);
            self.index.unknown_text.push(placed);
        }
        let is_in_unknown = |owner: Span| {
            let spans = unknown_text.get(&owner.file).map_or(&[][..], Vec::as_slice);
            let before = &spans[..spans.partition_point(|span| span.start <= owner.start)];
            before.last().is_some_and(|span| span.contains(owner))
        };
        for part in own {
            for &ArmNote {
                arm,
                owner,
                code,
                default,
            } in &part.body.notes.arms
            {
                let raises =
                    |code| only_raises(&self.linker.image.program, part.moved.expr(code), 0);
                // Another item may hold the same text as unknown code, and a raiser may be defined
                // anywhere.
                if is_in_unknown(owner) || raises(code) {
                    continue;
                }
                let end = default
                    .filter(|&(code, _)| raises(code))
                    .map_or(arm.span.end, |(_, end)| end);
                let span = self.place(Span { end, ..arm.span });
                let (test, key) = (
                    part.moved.expr(arm.test),
                    arm.key.map(|key| part.moved.expr(key)),
                );
                self.index.arms.push(Arm {
                    span,
                    test,
                    key,
                    ..arm
                });
            }
        }
    }

    fn occurrence(&mut self, part: &Part, found: &Occurrence) -> Option<Occurrence> {
        let binding = self.binding(part, found.binding)?;
        Some(Occurrence {
            span: self.place(found.span),
            binding,
            ..*found
        })
    }

    /// `None` for a local binding of some other body.
    fn binding(&mut self, part: &Part, id: BindingId) -> Option<BindingId> {
        if Scopes::is_lasting(id) {
            return Some(self.shared_binding(id, part.module));
        }
        let position = self.passing.binary_search_by_key(&id, |&(id, _)| id).ok()?;
        Some(self.passing[position].1)
    }

    /// The index's id for a lasting binding that `user` names.
    pub fn shared_binding(&mut self, id: BindingId, user: ModuleId) -> BindingId {
        if let Some(&known) = self.lasting.get(&id) {
            return known;
        }
        let entry = self.store.scopes[id];
        // Lookups may have made several entries for one missing name, and the index wants one.
        if entry.sort == Sort::Unknown && entry.binder.is_none() {
            if let Some(&known) = self.unknown.get(&(user, entry.name)) {
                return known;
            }
            let binding = self.add_binding(&entry, None);
            self.unknown.insert((user, entry.name), binding);
            return binding;
        }
        let binding = self.add_binding(&entry, None);
        self.lasting.insert(id, binding);
        binding
    }

    fn add_binding(&mut self, entry: &Entry, part: Option<&Part>) -> BindingId {
        let variable = match entry.denotation {
            Denotation::Variable(variable) => self.variable(variable, part),
            _ => None,
        };
        let kind = match (entry.sort, variable) {
            (Sort::Variable, Some(variable)) => BindingKind::Variable(variable),
            (Sort::Parameter, Some(variable)) => BindingKind::Parameter(variable),
            (Sort::Macro, _) => BindingKind::Macro,
            (Sort::PatternVariable, _) => BindingKind::PatternVariable,
            (Sort::Standard(row), _) => BindingKind::Standard(row),
            _ => BindingKind::Unknown,
        };
        let [binder, form, scope] =
            [entry.binder, entry.form, entry.extent].map(|span| Some(self.place(span?)));
        let exported = self.is_exported(entry);
        self.index.bindings.push(Binding {
            name: entry.name,
            kind,
            binder,
            form,
            scope,
            exported,
        })
    }

    fn is_exported(&self, entry: &Entry) -> bool {
        let Some(definition) = entry.top_level else {
            return false;
        };
        let module = &self.store.modules[definition.module];
        let exports_it = |name: &Symbol| {
            let export = module
                .exports_by_name
                .get(name)
                .map(|&position| module.exports[position]);
            export.is_some_and(|export| self.store.forms.symbol(export.internal) == entry.name)
        };
        exports_it(&entry.name) || module.new_names.iter().any(exports_it)
    }

    fn variable(&mut self, variable: Var, part: Option<&Part>) -> Option<VarId> {
        match variable {
            Var::Global(global) => Some(self.linker.name(self.store, global)),
            Var::Local(local) => Some(part?.moved.variable(local)),
        }
    }
}

/// Sorts spans of one piece, and drops those that lie inside another.
fn keep_outermost(spans: &mut Vec<Span>) {
    spans.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
    spans.dedup_by(|inner, outer| outer.contains(*inner));
}
