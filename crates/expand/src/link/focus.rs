//! Which items of the roots are linked for their own sake.

use std::sync::LazyLock;

use ir::{FileId, Span};
use standard::Primitive;

use super::{Linker, Wanted};
use crate::ids::{ItemId, ModuleId, Var};
use crate::outline::Outline;
use crate::profile::Ways;
use crate::scope::{Denotation, Scopes};
use crate::source::Cancelled;
use crate::store::{Item, Store, Task};
use crate::translate::is_reflective;

/// The most forms that join the one in focus because they name what it defines.
const MAX_USERS: usize = 8;

/// Which top-level forms of the roots an expansion is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Focus<'a> {
    #[default]
    Whole,
    /// The form at this offset of the first root, and the nearest of those that it bears on. What
    /// is left of a script is then a file of definitions, which has unknown callers.
    At(u32),
    /// The forms whose text has one of these words, and the code that they reach.
    Words(&'a [String]),
    /// The same forms alone. That tells what their names are bound to, and nothing of flow.
    Bindings(&'a [String]),
}

impl Linker {
    pub fn add_own(&mut self, store: &mut Store, focus: Focus) -> Result<(), Cancelled> {
        for module in self.own.clone() {
            let items = chosen_items(store, module, focus);
            self.is_partial |= items.len() < store.modules[module].items.len();
            self.add_items(store, &items)?;
        }
        if let Focus::At(offset) = focus {
            self.want_listed_name(store, offset);
        }
        Ok(())
    }

    /// A name in an import or export clause is in no code, and its value may be asked for too.
    fn want_listed_name(&mut self, store: &Store, offset: u32) {
        let place = Span {
            file: store.caller.root,
            start: offset,
            end: offset,
        };
        let clauses = self.parts.iter().filter(|part| part.body.code.is_none());
        for occurrence in clauses.flat_map(|part| &part.body.notes.occurrences) {
            if Scopes::is_lasting(occurrence.binding)
                && store.files.place(occurrence.span).contains(place)
                && let Denotation::Variable(Var::Global(global)) =
                    store.scopes[occurrence.binding].denotation
            {
                self.wanted.push(Wanted {
                    global,
                    is_called: true,
                });
            }
        }
    }
}

fn chosen_items(store: &mut Store, module: ModuleId, focus: Focus) -> Vec<ItemId> {
    let mut items = store.modules[module].items.clone();
    let is_library = store.modules[module].name.is_some();
    let is_in_root = store.modules[module].file == store.caller.root;
    match focus {
        Focus::At(offset) if is_in_root => {
            let pieces = pieces_near(store, module, offset);
            items.retain(|&item| piece_of(store, item).is_none_or(|piece| pieces.contains(&piece)));
        }
        // A library has unknown callers anyway. A search would lose much in a script that had them.
        Focus::Words(_) if !is_library => {}
        Focus::Words(words) | Focus::Bindings(words) => {
            // A renamed import is a use without the word, and so may an included file be.
            let new_names = store.modules[module]
                .new_names
                .iter()
                .map(|name| name.as_str());
            let words: Vec<_> = words
                .iter()
                .map(String::as_str)
                .chain(new_names)
                .chain(["include"])
                .collect();
            let has_word = |text: Span| {
                words
                    .iter()
                    .any(|word| store.files.text(text).contains(word))
            };
            items.retain(|&item| text_of(store, item).is_none_or(has_word));
        }
        Focus::At(_) | Focus::Whole => {}
    }
    items
}

/// The text of an item that may be left out. It is one whose names are spelled as they are read.
fn text_of(store: &Store, item: ItemId) -> Option<Span> {
    let Item { task, context, .. } = &store.modules[item].item;
    let module = &store.modules[context.module];
    if matches!(task, Task::Unread { .. }) {
        return Some(context.site);
    }
    let text = store.forms.text_span(context.top?)?;
    let is_divided = store.files[module.file].source.outline.pieces.len() > 1;
    let is_at_home = store.files.file_of(text) == Some(module.file);
    (module.dialect.has(Ways::LAZY_MODULES) && is_divided && is_at_home).then_some(text)
}

/// The piece of an item that may be left out for a position elsewhere.
fn piece_of(store: &Store, item: ItemId) -> Option<FileId> {
    let context = &store.modules[item].item.context;
    let module = &store.modules[context.module];
    if module.name.is_some() {
        return Some(text_of(store, item)?.file);
    }
    let text = match store.modules[item].item.task {
        Task::Unread { .. } => context.site,
        _ => store.forms.text_span(context.top?)?,
    };
    let is_divided = store.files[module.file].source.outline.pieces.len() > 1;
    let is_at_home = store.files.file_of(text) == Some(module.file);
    (is_divided && is_at_home).then_some(text.file)
}

/// The piece of the root at this offset, and the others that it needs, as spans name them.
fn pieces_near(store: &mut Store, module: ModuleId, offset: u32) -> Vec<FileId> {
    let root = store.caller.root;
    let outline = store.files[root].source.outline.clone();
    let mut numbers = Vec::from_iter(outline.piece_at(offset));
    if store.modules[module].name.is_none() {
        numbers.extend(pieces_that_reach_all(&outline));
    } else if let Some(&number) = numbers.first()
        && let Some(plain) = &outline.pieces[number].definition
        && plain.is_procedure
    {
        let users = outline.pieces_with(plain.name.as_str());
        numbers.extend(users.into_iter().take(MAX_USERS));
    }
    numbers
        .into_iter()
        .map(|number| FileId(store.files.piece(root, number).0))
        .collect()
}

/// The pieces of a script that may change what any name holds: by `eval` and its kin, or by
/// assigning a standard name. No allowance is made for these in code that is left out.
fn pieces_that_reach_all(outline: &Outline) -> Vec<usize> {
    static REFLECTIVE: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let rows = Primitive::all().filter(|&row| is_reflective(row));
        let mut names: Vec<_> = rows.map(Primitive::name).collect();
        names.sort_unstable();
        names.dedup();
        names
    });
    let reflective = REFLECTIVE.iter().map(|name| name.to_string());
    let assignments = (outline.assigned.iter())
        .filter(|name| Primitive::find(name.as_str()).is_some())
        .map(|name| format!("set! {name}"));
    reflective
        .chain(assignments)
        .flat_map(|words| outline.pieces_with(&words))
        .collect()
}
