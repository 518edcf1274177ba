//! What may be typed at the cursor. What other files have to offer is added by the driver.

mod binders;
mod keywords;
mod names;
mod site;
mod snippets;
mod symbols;

use ir::Span;
pub(crate) use site::{Site, Typing};

use crate::{Analysis, Edit, Position, SymbolKind};

const MAX_ITEMS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The word being typed, which an item replaces.
    pub span: Span,
    /// The best first.
    pub items: Vec<Completion>,
    /// Whether items were left out, so that the editor should ask again as the name grows.
    pub incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub name: String,
    pub kind: Offer,
    pub detail: Option<String>,
    /// Plain text.
    pub documentation: Option<String>,
    /// What makes the name mean something here.
    pub import: Option<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Offer {
    Name(SymbolKind),
    /// A whole form in place of its keyword, with tab stops such as `${1:name}`.
    Snippet(String),
    Symbol,
    Keyword,
    Field,
    File,
    Folder,
}

/// How well a name matches what was typed, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Whole,
    Prefix,
    Substring,
    /// The same first character, and the others in order: `cwv` for `call-with-values`.
    Abbreviation,
}

impl Completion {
    pub(crate) fn new(name: String, kind: Offer) -> Completion {
        Completion {
            name,
            kind,
            detail: None,
            documentation: None,
            import: None,
        }
    }
}

impl Typing {
    /// Those of the items that match. Equal matches keep their order.
    pub fn offer(&self, items: impl IntoIterator<Item = Completion>) -> Completions {
        let scored = |item: Completion| Some((matching(&self.typed, &item.name)?, item));
        let mut matches: Vec<_> = items.into_iter().filter_map(scored).collect();
        matches.sort_by_key(|&(quality, _)| quality);
        Completions {
            span: self.span,
            incomplete: matches.len() > MAX_ITEMS,
            items: Vec::from_iter(matches.into_iter().take(MAX_ITEMS).map(|(_, item)| item)),
        }
    }
}

impl Analysis {
    /// `None` where a name is being made up, and in comments and data.
    pub fn completions(&self, position: Position) -> Option<Completions> {
        self.completions_for(&self.typing(position)?)
    }

    pub(crate) fn completions_for(&self, typing: &Typing) -> Option<Completions> {
        let slot = &typing.slot;
        let mut completions = typing.offer(match typing.site {
            Site::Keyword => self.keywords_for(typing),
            Site::Symbol => self.symbols_for(slot),
            Site::Field => self.fields_for(slot),
            Site::Expression => self.expected_in_code(typing),
            // The driver has the workspace.
            Site::Library(_) | Site::LibraryPart(_) | Site::Export(..) | Site::Path(_) => {
                Vec::new()
            }
        });
        if matches!(typing.site, Site::Expression) {
            self.add_names(typing, &mut completions);
        }
        let is_worth_asking_again = matches!(typing.site, Site::Expression);
        (is_worth_asking_again || !completions.items.is_empty()).then_some(completions)
    }

    /// What is likelier here than any name in scope.
    fn expected_in_code(&self, typing: &Typing) -> Vec<Completion> {
        let mut items = self.fields_for(&typing.slot);
        if typing.typed.is_empty() {
            let quoted = |item: Completion| Completion {
                name: format!("'{}", item.name),
                ..item
            };
            items.extend(
                self.symbols_as_operand(&typing.slot)
                    .into_iter()
                    .map(quoted),
            );
        }
        items
    }
}

fn matching(typed: &str, name: &str) -> Option<Match> {
    if name == typed {
        return Some(Match::Whole);
    }
    if name.starts_with(typed) {
        return Some(Match::Prefix);
    }
    if name.contains(typed) {
        return Some(Match::Substring);
    }
    let same = |left: char, right: char| left.eq_ignore_ascii_case(&right);
    let (mut wanted, mut found) = (typed.chars(), name.chars());
    let abbreviates = same(wanted.next()?, found.next()?)
        && wanted.all(|character| found.any(|other| same(character, other)));
    abbreviates.then_some(Match::Abbreviation)
}
