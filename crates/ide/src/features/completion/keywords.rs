//! The `#:keywords` that a call or a form takes.

use rustc_hash::FxHashSet;

use super::{Completion, Offer, Typing};
use crate::Analysis;
use crate::slot::Slot;

const MODULE_OPTIONS: &str = "use-module export autoload re-export replace re-export-and-replace declarative? pure duplicates";
const INTERFACE_OPTIONS: &str = "select hide prefix renamer version";
const PARAMETER_MARKERS: &str = "optional key rest allow-other-keys";

impl Analysis {
    pub(super) fn keywords_for(&self, typing: &Typing) -> Vec<Completion> {
        if let Some(options) = options_of_form(&typing.slot) {
            return options.split(' ').map(keyword).collect();
        }
        if typing
            .slot
            .around
            .ancestors()
            .any(|it| it.kind().is_trivia())
        {
            return Vec::new();
        }
        let others = typing
            .slot
            .around
            .items()
            .filter(|it| it.span() != typing.span);
        let mut given: FxHashSet<_> = others.map(|it| it.token_text().to_owned()).collect();
        let items = self.keywords_of_callees(&typing.slot);
        let mut items = items.unwrap_or_else(|| self.keywords_in_file(typing));
        items.retain(|item| given.insert(item.name.clone()));
        items
    }

    /// `None` if no procedure with keyword parameters is known to be called.
    fn keywords_of_callees(&self, slot: &Slot) -> Option<Vec<Completion>> {
        let mut items = slot.around.items();
        let operator = items.nth(usize::from(slot.head() == "apply"))?;
        let procedures = self.cursor_on(operator).likely_value().procedures;
        let usages = procedures.iter().flat_map(|&it| self.usages(it));
        let mut keywords = Vec::new();
        for usage in usages {
            keywords.extend(usage.keywords().map(|(name, parameter)| Completion {
                detail: Some(parameter.to_owned()),
                ..keyword(name)
            }));
        }
        (!keywords.is_empty()).then_some(keywords)
    }

    /// Those in the text of the file, the nearest first.
    fn keywords_in_file(&self, typing: &Typing) -> Vec<Completion> {
        let text = self.file(typing.span.file).map_or("", |file| &file.text);
        let here = typing.span.start as usize;
        let mut starts: Vec<_> = memchr::memmem::find_iter(text.as_bytes(), "#:").collect();
        starts.sort_by_key(|start| start.abs_diff(here));
        let ends_word = |next: char| next.is_whitespace() || "()[]\";".contains(next);
        let elsewhere = starts.into_iter().filter(|&start| start != here);
        let names = elsewhere.filter_map(|start| text[start + 2..].split(ends_word).next());
        let mut seen = FxHashSet::from_iter([""]);
        names
            .filter(|name| seen.insert(name))
            .map(keyword)
            .collect()
    }
}

fn options_of_form(slot: &Slot) -> Option<&'static str> {
    let outer = slot.outer()?;
    let has_starred_formals = ["define*", "define*-public", "lambda*"];
    if slot.head() == "define-module" {
        Some(MODULE_OPTIONS)
    } else if outer.import_notation().is_some() {
        Some(INTERFACE_OPTIONS)
    } else if outer.is(&has_starred_formals, 1) {
        Some(PARAMETER_MARKERS)
    } else {
        None
    }
}

fn keyword(name: &str) -> Completion {
    Completion::new(format!("#:{name}"), Offer::Keyword)
}
