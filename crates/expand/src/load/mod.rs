//! Scanning a file for its modules and their items, and following the edits to it.

mod edit;

use ir::{FileId, Span};

use crate::form::{Form, Forms};
use crate::ids::ModuleId;
use crate::outline::Outline;
use crate::profile::Dialect;
use crate::store::{Ambient, Store};
use crate::translate::{Definitions, Expander, scan_module};

pub(crate) use edit::{discard, update};

/// Scans a file at a top level of its own.
pub(crate) fn open(mut store: Store, file: FileId) -> ModuleId {
    let outline = store.files[file].source.outline.clone();
    let surroundings = store.caller.resolver.surroundings(file);
    let shown = surroundings.dialect.or(outline.links.dialect);
    let language = outline.links.language.as_ref();
    let dialect = match language {
        // No setting can make another system run such a file.
        Some(_) => Dialect::Racket,
        None => store.caller.dialect.or(shown).unwrap_or(Dialect::Script),
    };
    let ambient = language.and_then(Ambient::of_language);
    store.files[file].surroundings = surroundings;
    let module = store.modules.add(
        store.scopes,
        file,
        dialect,
        ambient.unwrap_or(Ambient::of(dialect)),
    );
    // A cycle of imports that leads back here finds the module, and does not scan it again.
    store.files[file].top = Some(module);
    store.files.under_way.push(file);
    scan_module(store.lend(), module, |expander, found| {
        if outline.mixes_modules {
            expander.mix_modules();
        }
        scan_pieces(expander, file, &outline, found);
        expander.finish_racket_module(found);
        expander.allow_for_loaders();
    });
    store.files.under_way.pop();
    module
}

fn scan_pieces(expander: &mut Expander, file: FileId, outline: &Outline, found: &mut Definitions) {
    let scope = expander.modules[expander.context.module].scope;
    let notation = expander.notation_of(file);
    for (number, piece) in outline.pieces.iter().enumerate() {
        let id = expander.files.piece(file, number);
        if let Some(plain) = &piece.definition
            && expander.declare_plain(id, plain, found)
        {
            continue;
        }
        let mut forms = expander.read_piece(id, notation);
        let may_be_data = outline.pieces.len() == 1 && outline.links.language.is_none();
        if outline.foreign.is_some() || (may_be_data && is_data(expander.forms, &forms)) {
            // Even `define` and `if` may mean something else in such a file.
            forms
                .iter()
                .for_each(|&form| expander.forms.nodes[form].broken = true);
        }
        expander.regroup_broken_library(&mut forms);
        if number == 0 && outline.is_module_form() && !forms.is_empty() {
            // The file's top level is that module's.
            let inner: Vec<_> = expander.forms.children(forms[0]).skip(3).collect();
            forms.splice(..1, inner);
        }
        expander.scan_all(&forms, scope, found);
    }
}

/// Whether a file is a table for `read`: most of its lists, and not just a stray one, start with a
/// literal.
fn is_data(forms: &Forms, top_level: &[Form]) -> bool {
    let rows = match top_level {
        &[only] => forms.children(only).collect(),
        _ => top_level.to_vec(),
    };
    let is_row = |&&form: &&Form| {
        forms.item(form, 0).is_some() && forms.atom(forms.first_leaf(form)).is_some()
    };
    rows.iter().filter(is_row).count() > 1 + rows.len() / 2
}

/// An empty span at the start of a file's first piece, for code that stands nowhere in its text.
pub(crate) fn start_of(store: &mut Store, file: FileId) -> Span {
    let piece = store.files.piece(file, 0);
    Span {
        end: 0,
        ..store.files.whole(piece)
    }
}
