//! The names in scope that match the one being typed.

use expand::Visible;
use flow::Procedure;
use ir::{Span, Symbol, VarId};
use syntax::SyntaxKind;

use crate::cursor::variable_of;
use crate::wording::{alternatives, is_vague, symbol_text};
use crate::{Analysis, Position, SourceFile, SymbolKind};

const MAX_ITEMS: usize = 200;

/// The values that an item's detail names.
const DETAIL_VALUES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The name being typed, which an item replaces.
    pub span: Span,
    /// The best first.
    pub items: Vec<Completion>,
    /// Whether items were left out, so that the editor should ask again as the name grows.
    pub incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    /// Plain text.
    pub documentation: Option<String>,
}

/// How well a name matches what was typed, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Prefix,
    Substring,
    /// The same first character, and the others in order: `cwv` for `call-with-values`.
    Abbreviation,
}

impl Analysis {
    /// `None` in a comment, a string or another literal.
    pub fn completions(&self, position: Position) -> Option<Completions> {
        let span = name_at(self.file(position.file)?, position.offset)?;
        let typed = self.text(Span {
            end: position.offset,
            ..span
        });
        let is_being_bound = |visible: Visible| matches!(visible, Visible::Binding(id) if self.index().bindings[id].binder == Some(span));
        let names = self
            .names_in_scope(position)
            .into_iter()
            .filter(|&(_, visible)| !is_being_bound(visible));
        let mut matches: Vec<_> = names
            .filter_map(|(name, visible)| Some((matching(typed, name.as_str())?, name, visible)))
            .collect();
        matches.sort_by_key(|&(quality, ..)| quality);
        let items = matches
            .iter()
            .take(MAX_ITEMS)
            .map(|&(_, name, visible)| self.completion(name, visible));
        Some(Completions {
            span,
            items: items.collect(),
            incomplete: matches.len() > MAX_ITEMS,
        })
    }

    fn completion(&self, name: Symbol, visible: Visible) -> Completion {
        let (kind, detail, documentation) = match visible {
            Visible::Standard(primitive) => (
                SymbolKind::of_standard(primitive),
                Some(primitive.usage().to_owned()),
                Some(primitive.documentation().to_owned()),
            ),
            Visible::Unread { is_procedure: true } => (SymbolKind::Procedure, None, None),
            Visible::Unread {
                is_procedure: false,
            } => (SymbolKind::Variable, None, None),
            Visible::Binding(id) => {
                let binding = &self.index().bindings[id];
                let detail = variable_of(binding)
                    .map(|variable| self.detail(variable))
                    .filter(|detail| !detail.is_empty());
                // A library's procedure is not expanded until something uses it, but its text says as much.
                let written = match (&detail, binding.form) {
                    (None, Some(form)) => {
                        self.file(form.file).and_then(|file| file.symbol_of(form))
                    }
                    _ => None,
                };
                let (kind, detail) = match written
                    .filter(|symbol| Some(symbol.target.selection) == binding.binder)
                {
                    Some(symbol) => (symbol.kind, symbol.detail),
                    None => (self.symbol_kind(id).unwrap_or(SymbolKind::Variable), detail),
                };
                (kind, detail, self.binding_documentation(binding))
            }
        };
        Completion {
            name: symbol_text(name),
            kind,
            detail,
            documentation,
        }
    }

    fn detail(&self, variable: VarId) -> String {
        if let Some(lambda) = self.program().procedure_in(variable) {
            return self.usage_text(Procedure::Lambda(lambda));
        }
        let value = self.facts.variable(variable);
        let procedures = value
            .procedures
            .iter()
            .map(|&procedure| self.procedure_name(procedure));
        let words: Vec<String> = procedures
            .chain(self.data_words(value))
            .chain(is_vague(value.unknown).then(|| "unknown".to_owned()))
            .collect();
        alternatives(&words, DETAIL_VALUES)
    }
}

/// The identifier that the cursor touches, or an empty span where one could start.
fn name_at(file: &SourceFile, offset: u32) -> Option<Span> {
    if !file.text.is_char_boundary(offset as usize) {
        return None;
    }
    let empty = Span {
        file: file.id,
        start: offset,
        end: offset,
    };
    let Some(before) = file.token_before(offset) else {
        return Some(empty);
    };
    match before.kind() {
        kind if kind.is_symbol() => Some(before.span()),
        SyntaxKind::Whitespace | SyntaxKind::Open | SyntaxKind::Close | SyntaxKind::Prefix => Some(
            file.token_at(offset)
                .filter(|after| after.kind().is_symbol())
                .map_or(empty, |after| after.span()),
        ),
        _ => None,
    }
}

fn matching(typed: &str, name: &str) -> Option<Match> {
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
