//! The questions whose answers cover the workspace.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ir::Span;

use super::anchor::Goal;
use super::{Failure, Job, Outcome, Place, View};
use crate::workspace::Document;
use crate::{Access, CallItem, Calls, DocumentSymbol, SymbolKind};

/// The most workspace symbols in one answer.
const MAX_SYMBOLS: usize = 500;

/// A [`CallItem`] that means the same in every analysis.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Procedure {
    pub selection: Place,
    pub form: Place,
    pub name: String,
    /// How a call is written; `None` for the top level of a file.
    pub detail: Option<String>,
}

pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    pub container: Option<String>,
    pub form: Place,
}

/// Each procedure at the other end of some calls, with the operators of those calls.
type CallMap = BTreeMap<Procedure, BTreeSet<Place>>;

impl Outcome {
    pub fn procedure(&self, item: CallItem) -> Option<Procedure> {
        let (selection, form) = (
            self.place(item.target.selection)?,
            self.place(item.target.form)?,
        );
        Some(Procedure {
            selection,
            form,
            name: item.name,
            detail: item.detail,
        })
    }

    fn calls(&self, found: Vec<Calls>) -> CallMap {
        let placed = found.into_iter().filter_map(|Calls { item, sites }| {
            let sites = sites.into_iter().filter_map(|site| self.place(site));
            Some((self.procedure(item)?, sites.collect()))
        });
        placed.collect()
    }
}

impl View<'_> {
    pub fn references(&self, offset: u32) -> Result<BTreeMap<Place, Access>, Failure> {
        let found = self.sweep(offset, Goal::References, |outcome, analysis, position| {
            let references = analysis.references(position).into_iter();
            let placed =
                references.filter_map(|found| Some((outcome.place(found.span)?, found.access)));
            placed.collect::<Vec<_>>()
        })?;
        let mut references = self.references_next_door(offset)?;
        references.extend(found.into_iter().flatten());
        Ok(references)
    }

    /// The replacements, or the reason for refusing.
    pub fn rename(
        &self,
        offset: u32,
        new_name: &str,
    ) -> Result<Result<BTreeMap<Place, String>, String>, Failure> {
        let goal = Goal::Rename { new_name };
        let found = self.sweep(offset, goal, |outcome, analysis, position| {
            let edits = analysis.rename(position, new_name)?.into_iter();
            let placed =
                edits.filter_map(|edit| Some((outcome.place(edit.span)?, edit.replacement)));
            Ok(placed.collect())
        })?;
        // A use that the search missed would be left with a name that nothing binds.
        if let Some(limit) = self.limits().pop_first() {
            return Ok(Err(limit));
        }
        Ok(self.merge_edits(found))
    }

    fn merge_edits(
        &self,
        parts: Vec<Result<Vec<(Place, String)>, String>>,
    ) -> Result<BTreeMap<Place, String>, String> {
        let mut edits = BTreeMap::new();
        for part in parts {
            // A refusal in any one file refuses all, since half a rename breaks the program.
            edits.extend(part?);
        }
        let mut paths = edits.keys().map(|place| &place.document.path);
        match paths.find(|path| !self.workspace.owns(path)) {
            Some(path) => Err(format!(
                "{} would change, and is outside the workspace",
                path.display()
            )),
            None => Ok(edits),
        }
    }

    /// The callers of the procedure with this selection.
    pub fn incoming_calls(&self, start: u32, end: u32) -> Result<CallMap, Failure> {
        let home = self.document()?;
        let found = self.sweep(start, Goal::Calls, |outcome, analysis, _| {
            // Each analysis numbers the files in its own way.
            let file = outcome.file_of(home)?;
            Some(outcome.calls(analysis.incoming_calls(Span { file, start, end })))
        })?;
        let mut calls = CallMap::new();
        for (caller, sites) in found.into_iter().flatten().flatten() {
            // Analyses overlap, and the sets keep each call once.
            calls.entry(caller).or_default().extend(sites);
        }
        Ok(calls)
    }

    /// As [`View::incoming_calls`], for a procedure in any file, with no session.
    pub fn callers_of(&self, selection: &Place) -> Result<CallMap, Failure> {
        let job = Job {
            document: &selection.document,
            ..self.job.clone()?
        };
        View::settled(job, |view| {
            let calls = view.incoming_calls(selection.start, selection.end);
            self.note_limits(view.limits());
            calls
        })
    }

    /// The callees of the procedure with this selection.
    pub fn outgoing_calls(&self, start: u32, end: u32) -> Result<CallMap, Failure> {
        let outcome = self.outcome()?;
        let file = outcome.file();
        Ok(outcome.calls(
            outcome
                .analysis()?
                .outgoing_calls(Span { file, start, end }),
        ))
    }

    /// The definitions whose names have the query's characters in order, the closest matches first.
    pub fn symbols(&self, query: &str) -> Result<Vec<Symbol>, Failure> {
        let query = query.to_lowercase();
        let documents: Vec<_> = self.workspace.documents().collect();
        let unread = documents
            .iter()
            .filter(|document| !document.has_symbols_ready());
        let cancelled = self.cancelled;
        // Each document keeps its symbols, so this only does the reading on every core.
        self.crew.map(&unread.collect::<Vec<_>>(), |document, _| {
            if cancelled() {
                return Err(Failure::Cancelled);
            }
            Ok(document.symbols())
        })?;
        let mut found = Vec::new();
        for document in &documents {
            each_symbol(document, |symbol, container| {
                found.extend(
                    distance(&symbol.name, &query)
                        .map(|distance| (distance, document, symbol, container)),
                );
            });
        }
        // The sort is stable, so equal matches stay in order of file and place.
        found.sort_by_key(|&(distance, ..)| distance);
        let best = found.into_iter().take(MAX_SYMBOLS);
        let symbols =
            best.map(|(_, document, symbol, container)| Symbol::new(document, symbol, container));
        Ok(symbols.collect())
    }
}

impl Symbol {
    fn new(
        document: &Arc<Document>,
        symbol: &DocumentSymbol,
        container: Option<&DocumentSymbol>,
    ) -> Symbol {
        let Span { start, end, .. } = symbol.target.form;
        Symbol {
            name: symbol.name.clone(),
            kind: symbol.kind,
            container: container.map(|container| container.name.clone()),
            form: Place {
                document: document.clone(),
                start,
                end,
            },
        }
    }

    /// In order of place.
    pub fn all_in(document: &Arc<Document>) -> Vec<Symbol> {
        let mut all = Vec::new();
        each_symbol(document, |symbol, container| {
            all.push(Symbol::new(document, symbol, container))
        });
        all
    }
}

fn each_symbol<'a>(
    document: &'a Arc<Document>,
    mut visit: impl FnMut(&'a DocumentSymbol, Option<&'a DocumentSymbol>),
) {
    let mut pending: Vec<_> = document
        .symbols()
        .iter()
        .rev()
        .map(|symbol| (symbol, None))
        .collect();
    while let Some((symbol, container)) = pending.pop() {
        visit(symbol, container);
        pending.extend(
            symbol
                .children
                .iter()
                .rev()
                .map(|child| (child, Some(symbol))),
        );
    }
}

fn distance(name: &str, query: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let mut characters = name.chars();
    let is_scattered = query
        .chars()
        .all(|wanted| characters.any(|character| character == wanted));
    [
        name == query,
        name.starts_with(query),
        name.contains(query),
        is_scattered,
    ]
    .iter()
    .position(|&holds| holds)
}
