//! What an edit leaves of the work that was kept.
//!
//! Other forms know a plain definition only by what its outline says. So an edit inside one costs
//! that one body. Any other edit may change what the file's names mean, and costs the file and
//! every file that needs it.

use std::sync::Arc;

use ir::FileId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ids::ItemId;
use crate::outline::Outline;
use crate::source::Source;
use crate::store::{Tables, Task};

/// Takes in the latest version of a file.
pub(crate) fn update(tables: &mut Tables, source: Source) {
    let file = source.file;
    let Some(known) = tables.files.get(file) else {
        return tables.files.add(source);
    };
    let old = known.source.outline.clone();
    let edited = if Arc::ptr_eq(&old, &source.outline) {
        Some(Vec::new())
    } else {
        edited_pieces(&old, &source.outline).and_then(|pieces| items_of(tables, file, &pieces))
    };
    tables.files[file].source = source;
    match edited {
        Some(items) => items.into_iter().for_each(|item| renew(tables, item)),
        None => discard(tables, vec![file]),
    }
}

/// The numbers of the pieces whose text differs, if all else that the outlines say is the same.
fn edited_pieces(old: &Outline, new: &Outline) -> Option<Vec<usize>> {
    // Importers and scans see a file through these alone, besides the text that they read.
    let is_alike = (old.notation, &old.links) == (new.notation, &new.links)
        && old.foreign == new.foreign
        && old.keeps_case == new.keeps_case
        && old.assigned == new.assigned
        && old.pieces.len() == new.pieces.len();
    if !is_alike {
        return None;
    }
    let mut edited = Vec::new();
    for (number, (before, after)) in old.pieces.iter().zip(&new.pieces).enumerate() {
        if old.slice(&before.range) == new.slice(&after.range) {
            continue;
        }
        if before.definition.is_none() || before.definition != after.definition {
            return None;
        }
        edited.push(number);
    }
    Some(edited)
}

/// The items of these pieces, unless something else has read their text.
fn items_of(tables: &mut Tables, file: FileId, numbers: &[usize]) -> Option<Vec<ItemId>> {
    if numbers.is_empty() {
        return Some(Vec::new());
    }
    // Its includer has read every piece, the plain definitions too.
    if tables.files[file].is_included {
        return None;
    }
    // Only its outline was looked at, and that says the same as before.
    let Some(top) = tables.files[file].top else {
        return Some(Vec::new());
    };
    let (modules, files) = (&tables.modules, &mut tables.files);
    if modules[top].has_read_definitions {
        return None;
    }
    let pieces: FxHashSet<_> = numbers
        .iter()
        .map(|&number| files.piece(file, number))
        .collect();
    // A transformer that has run a definition may have shaped any form, in any file.
    let is_edited = |&item: &ItemId| {
        let slot = &modules[item];
        matches!(slot.item.task, Task::Unread { piece, .. } if pieces.contains(&piece) && !slot.is_helper)
    };
    let items: Vec<_> = modules[top]
        .items
        .iter()
        .copied()
        .filter(is_edited)
        .collect();
    (items.len() == pieces.len()).then_some(items)
}

/// Forgets what was read from the text of a plain definition.
fn renew(tables: &mut Tables, item: ItemId) {
    let modules = &mut tables.modules;
    let Task::Unread { piece, global } = modules[item].item.task else {
        return;
    };
    let (whole, module) = (tables.files.whole(piece), modules[global].module);
    modules[item].item.context.site = whole;
    if let Some(binding) = modules[global].binding {
        tables.scopes[binding].form = Some(whole);
    }
    // The new text may assign variables that the old did not.
    modules[module].plain_targets.clear();
    modules.set_body(item, None);
}

/// Forgets all but the text of these files, and of every file that needs one of them.
pub(crate) fn discard(tables: &mut Tables, mut waiting: Vec<FileId>) {
    if waiting.is_empty() {
        return;
    }
    // Discarded files may be needed in turn, so the edges are followed backwards to their end.
    let mut users = FxHashMap::<FileId, Vec<FileId>>::default();
    for (user, file) in tables.files.iter() {
        file.needs
            .iter()
            .for_each(|&needed| users.entry(needed).or_default().push(user));
    }
    let mut discarded = FxHashSet::default();
    while let Some(file) = waiting.pop() {
        if tables.files.get(file).is_some() && discarded.insert(file) {
            waiting.extend(users.remove(&file).unwrap_or_default());
            tables.files[file].clear();
        }
    }
    for module in tables.modules.ids() {
        if discarded.contains(&tables.modules[module].file) {
            tables.modules.empty(module);
            tables.workshop.forget_module(module);
        }
    }
}
