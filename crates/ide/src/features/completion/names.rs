//! The names in scope that match the one being typed, the likeliest first.

use std::cmp::Reverse;

use expand::{Binding, BindingKind, Visible};
use flow::Procedure;
use ir::{Symbol, VarId};
use rustc_hash::FxHashMap;

use super::{Completion, Completions, MAX_ITEMS, Match, Offer, Typing, matching};
use crate::cursor::variable_of;
use crate::wording::{alternatives, is_vague, symbol_text};
use crate::{Analysis, DocumentSymbol, SymbolKind};

/// The values that an item's detail names.
const DETAIL_VALUES: usize = 3;

/// The standard names that programs use most, roughly in that order.
const COMMON: &str = "define lambda let if car cdr cond else cons list and null? eq? not or let* \
    error map set! vector-ref when values match begin pair? display cadr unless import apply \
    define-syntax equal? length string-append for-each zero? syntax-rules vector-set! append eqv? \
    newline case reverse remainder abs procedure? case-lambda let-values number? read list? \
    define-record-type string? memq vector symbol? eof-object? do guard cddr parameterize \
    string-length string-ref write letrec string->number char=? filter assoc number->string member \
    string->symbol assq vector-length symbol->string string=? caddr raise make-vector set-cdr! \
    set-car! quotient call-with-values call-with-current-continuation make-parameter substring \
    fold even? odd? min max sqrt expt modulo list-ref list->string string->list format";

/// What each sign of use is worth. A name that the file defines is about as likely as one that it
/// has used a few times, and only the commonest standard names are likelier than that.
const PER_USE: usize = 25;
const FOR_OWN_DEFINITION: usize = 90;

impl Analysis {
    pub(super) fn add_names(&self, typing: &Typing, completions: &mut Completions) {
        let matched = |(name, visible): (Symbol, Visible)| {
            Some((matching(&typing.typed, name.as_str())?, name, visible))
        };
        let names = self.names_in_scope(typing.cursor()).into_iter();
        let mut matches: Vec<_> = names.filter_map(matched).collect();
        self.rank(typing, &mut matches);
        completions.incomplete |= matches.len() > MAX_ITEMS;
        for (_, name, visible) in matches.into_iter().take(MAX_ITEMS) {
            let item = self.completion(name, visible);
            let snippets = match visible {
                Visible::Standard(row) => self.snippets(typing, &item.name, row),
                _ => Vec::new(),
            };
            completions.items.push(item);
            completions.items.extend(snippets);
        }
    }

    fn rank(&self, typing: &Typing, matches: &mut [(Match, Symbol, Visible)]) {
        let index = self.index();
        let mut uses = FxHashMap::<Symbol, usize>::default();
        for found in &index.occurrences {
            if found.span.file == typing.span.file && found.span != typing.span && !found.writes {
                *uses.entry(index.bindings[found.binding].name).or_default() += 1;
            }
        }
        let common: FxHashMap<_, _> = COMMON.split(' ').rev().zip(1..).collect();
        let is_head = typing.slot.is_head();
        // The sort is stable, so the local names stay in order from the innermost outwards.
        matches.sort_by_cached_key(|&(quality, name, visible)| {
            let (is_syntax, prior) = match visible {
                Visible::Binding(id) => match &index.bindings[id] {
                    local if local.scope.is_some() => {
                        return (quality, false, Reverse(usize::MAX), 0);
                    }
                    binding => {
                        let is_own = binding.binder.is_some_and(|it| it.file == typing.span.file);
                        (
                            binding.kind == BindingKind::Macro,
                            usize::from(is_own) * FOR_OWN_DEFINITION,
                        )
                    }
                },
                Visible::Standard(row) => (
                    SymbolKind::of_standard(row) == SymbolKind::Keyword,
                    common.get(row.name()).copied().unwrap_or(0),
                ),
                Visible::Unread { .. } => (false, 0),
            };
            let score = prior + PER_USE * uses.get(&name).copied().unwrap_or(0);
            // A keyword is seldom wanted anywhere but at the head of a list.
            (
                quality,
                is_syntax && !is_head,
                Reverse(score),
                name.as_str().len(),
            )
        });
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
                let written = detail.is_none().then(|| self.written_symbol(binding));
                let (kind, detail) = match written.flatten() {
                    Some(symbol) => (symbol.kind, symbol.detail),
                    None => (self.symbol_kind(id).unwrap_or(SymbolKind::Variable), detail),
                };
                (kind, detail, self.binding_documentation(binding))
            }
        };
        Completion {
            detail,
            documentation,
            ..Completion::new(symbol_text(name), Offer::Name(kind))
        }
    }

    /// What the text of a definition says of the binding, if it defines nothing else.
    fn written_symbol(&self, binding: &Binding) -> Option<DocumentSymbol> {
        let (form, binder) = (binding.form?, binding.binder?);
        let (file, moved) = self.file(form.file)?.definition_alone(form)?;
        let symbol = file.symbol_of(moved)?;
        let place = symbol.target.selection.start.checked_sub(moved.start)?;
        (form.start + place == binder.start).then_some(symbol)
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
