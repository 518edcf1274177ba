//! Which items of the roots are linked for their own sake.

use ir::{FileId, Span};

use super::{Linker, Wanted};
use crate::ids::{ItemId, ModuleId, Var};
use crate::naming::Dialect;
use crate::scope::{Denotation, Scopes};
use crate::source::Cancelled;
use crate::store::{Item, Store, Task};

/// The most forms that join the one in focus because they name what it defines.
const MAX_USERS: usize = 8;

/// Which top-level forms of the roots an expansion is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Focus<'a> {
    #[default]
    Whole,
    /// The form at this offset of the first root, and the nearest of those that it bears on.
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
    // A library has unknown callers anyway. A script would lose much by having them.
    let is_library = store.modules[module].name.is_some();
    let is_in_root = store.modules[module].file == store.caller.root;
    match focus {
        Focus::At(offset) if is_library && is_in_root => {
            let pieces = pieces_near(store, offset);
            items.retain(|&item| {
                text_of(store, item).is_none_or(|text| pieces.contains(&text.file))
            });
        }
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
    (module.dialect == Dialect::Guile && is_divided && is_at_home).then_some(text)
}

/// The piece of the root at this offset, and some that name what it defines, as spans name them.
fn pieces_near(store: &mut Store, offset: u32) -> Vec<FileId> {
    let root = store.caller.root;
    let outline = store.files[root].source.outline.clone();
    let Some(number) = outline.piece_at(offset) else {
        return Vec::new();
    };
    let mut numbers = vec![number];
    if let Some(plain) = outline.pieces[number]
        .definition
        .as_ref()
        .filter(|plain| plain.is_procedure)
    {
        numbers.extend(
            outline
                .pieces_with(plain.name.as_str())
                .into_iter()
                .take(MAX_USERS),
        );
    }
    numbers
        .into_iter()
        .map(|number| FileId(store.files.piece(root, number).0))
        .collect()
}
