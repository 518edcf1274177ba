//! The questions whose answers cover the workspace.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ir::Span;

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

    fn add_calls(&self, found: Vec<Calls>, to: &mut CallMap) {
        for Calls { item, sites } in found {
            if let Some(procedure) = self.procedure(item) {
                to.entry(procedure)
                    .or_default()
                    .extend(sites.into_iter().filter_map(|site| self.place(site)));
            }
        }
    }
}

impl View<'_> {
    pub fn references(&self, offset: u32) -> Result<BTreeMap<Place, Access>, Failure> {
        let mut found = BTreeMap::new();
        self.across_workspace(offset, |outcome, analysis, position| {
            for reference in analysis.references(position) {
                found.extend(
                    outcome
                        .place(reference.span)
                        .map(|place| (place, reference.access)),
                );
            }
        })?;
        Ok(found)
    }

    /// The replacements, or the reason for refusing.
    pub fn rename(
        &self,
        offset: u32,
        new_name: &str,
    ) -> Result<Result<BTreeMap<Place, String>, String>, Failure> {
        let mut result = Ok(BTreeMap::new());
        self.across_workspace(offset, |outcome, analysis, position| {
            match (&mut result, analysis.rename(position, new_name)) {
                (Ok(all), Ok(edits)) => all.extend(
                    edits
                        .into_iter()
                        .filter_map(|edit| Some((outcome.place(edit.span)?, edit.replacement))),
                ),
                (Ok(_), Err(reason)) => result = Err(reason),
                (Err(_), _) => {}
            }
        })?;
        Ok(result.and_then(|edits| {
            match edits
                .keys()
                .find(|place| !self.workspace.owns(&place.document.path))
            {
                Some(place) => Err(format!(
                    "{} would change, and is outside the workspace",
                    place.document.path.display()
                )),
                None => Ok(edits),
            }
        }))
    }

    /// The callers of the procedure with this selection.
    pub fn incoming_calls(&self, start: u32, end: u32) -> Result<CallMap, Failure> {
        let (mut calls, home) = (CallMap::new(), self.document()?);
        self.across_workspace(start, |outcome, analysis, _| {
            if let Some(file) = outcome.file_of(home) {
                outcome.add_calls(
                    analysis.incoming_calls(Span { file, start, end }),
                    &mut calls,
                );
            }
        })?;
        Ok(calls)
    }

    /// As [`View::incoming_calls`], for a procedure in any file, with no session.
    pub fn callers_of(&self, selection: &Place) -> Result<CallMap, Failure> {
        let job = Job {
            document: &selection.document,
            ..self.job.clone()?
        };
        View::settled(job, |view| {
            view.incoming_calls(selection.start, selection.end)
        })
    }

    /// The callees of the procedure with this selection.
    pub fn outgoing_calls(&self, start: u32, end: u32) -> Result<CallMap, Failure> {
        let (mut calls, outcome) = (CallMap::new(), self.outcome()?);
        outcome.add_calls(
            outcome.analysis()?.outgoing_calls(Span {
                file: outcome.file(),
                start,
                end,
            }),
            &mut calls,
        );
        Ok(calls)
    }

    /// The definitions whose names have the query's characters in order, the closest matches first.
    pub fn symbols(&self, query: &str) -> Vec<Symbol> {
        let query = query.to_lowercase();
        let documents: Vec<_> = self.workspace.documents().collect();
        let mut found = Vec::new();
        for document in &documents {
            each_symbol(document, |symbol, container| {
                found.extend(
                    distance(&symbol.name, &query)
                        .map(|distance| (distance, document, symbol, container)),
                );
            });
        }
        found.sort_by_key(|&(distance, ..)| distance);
        let best = found.into_iter().take(MAX_SYMBOLS);
        best.map(|(_, document, symbol, container)| Symbol::new(document, symbol, container))
            .collect()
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
    document: &'a Document,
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
