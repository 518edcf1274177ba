//! Who calls a procedure and whom it calls, through higher-order calls too.

use std::collections::BTreeMap;

use flow::Procedure;
use ir::{ExprId, FileId, LambdaId, Role, Span};

use crate::cursor::{lambdas_in, sorted};
use crate::{Analysis, Position, Target};

/// A procedure, or the top level of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CallItem {
    pub target: Target,
    pub name: String,
    /// How a call is written; `None` for the top level of a file.
    pub detail: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Calls {
    pub item: CallItem,
    /// The operators of the calls, which are in the caller's file.
    pub sites: Vec<Span>,
}

/// What a call is written in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Caller {
    Procedure(LambdaId),
    TopLevel(FileId),
}

impl Analysis {
    /// The procedures that are made here or can flow here.
    pub fn call_items(&self, position: Position) -> Vec<CallItem> {
        let Some(cursor) = self.cursor(position) else {
            return Vec::new();
        };
        let value = cursor.value();
        let lambdas = cursor
            .keyword_lambdas()
            .into_iter()
            .chain(lambdas_in(&value.procedures));
        sorted(lambdas.filter_map(|lambda| self.call_item(Caller::Procedure(lambda))))
    }

    /// The callers of the item with this selection.
    pub fn incoming_calls(&self, selection: Span) -> Vec<Calls> {
        // An item is known by its place, which every copy of the procedure shares.
        let lambdas = self
            .program()
            .lambdas
            .iter()
            .filter(|(_, lambda)| lambda.selection == selection);
        let calls = lambdas.flat_map(|(lambda, _)| self.facts.callers(lambda));
        self.grouped(calls.map(|&call| (self.caller_of(call), call)))
    }

    /// The user's procedures that the item with this selection can call.
    pub fn outgoing_calls(&self, selection: Span) -> Vec<Calls> {
        let is_inside = |&call: &ExprId| {
            self.caller_target(self.caller_of(call))
                .is_some_and(|caller| caller.selection == selection)
        };
        let calls = self
            .program()
            .exprs
            .ids()
            .filter(|&expr| self.call(expr).is_some())
            .filter(is_inside);
        self.grouped(calls.flat_map(|call| {
            self.user_callees(call)
                .map(move |callee| (Caller::Procedure(callee), call))
        }))
    }

    pub(super) fn caller_of(&self, call: ExprId) -> Caller {
        self.nesting()
            .owner(call)
            .map_or(Caller::TopLevel(self.span_of(call).file), Caller::Procedure)
    }

    /// The loop of a `do` and its like count as part of the procedure around them.
    pub(super) fn user_callees(&self, call: ExprId) -> impl Iterator<Item = LambdaId> {
        lambdas_in(self.facts.callees(call))
            .filter(|&lambda| self.program()[lambda].role != Role::Derived)
    }

    pub(super) fn call_item(&self, caller: Caller) -> Option<CallItem> {
        let target = self.caller_target(caller)?;
        let file = self.file(target.form.file)?;
        Some(match caller {
            Caller::Procedure(lambda) => {
                let procedure = Procedure::Lambda(lambda);
                CallItem {
                    target,
                    name: self.procedure_label(procedure),
                    detail: Some(self.usage_text(procedure)),
                }
            }
            Caller::TopLevel(_) => CallItem {
                target,
                name: file.name(),
                detail: None,
            },
        })
    }

    fn caller_target(&self, caller: Caller) -> Option<Target> {
        match caller {
            Caller::Procedure(lambda) => Some(self.lambda_target(lambda)),
            Caller::TopLevel(file) => {
                let form = Span {
                    file,
                    start: 0,
                    end: self.file(file)?.text.len() as u32,
                };
                Some(Target {
                    form,
                    selection: Span { end: 0, ..form },
                })
            }
        }
    }

    /// Where to show a call. In a procedure from another file's macro, that is the procedure
    /// itself.
    pub(super) fn site_in_caller(&self, call: ExprId) -> Span {
        let site = self.call_site(call);
        let caller = self.caller_target(self.caller_of(call));
        caller
            .map(|caller| caller.selection)
            .filter(|selection| selection.file != site.file)
            .unwrap_or(site)
    }

    fn grouped(&self, calls: impl Iterator<Item = (Caller, ExprId)>) -> Vec<Calls> {
        let mut sites: BTreeMap<CallItem, Vec<Span>> = BTreeMap::new();
        for (other, call) in calls {
            if let Some(item) = self.call_item(other) {
                sites
                    .entry(item)
                    .or_default()
                    .push(self.site_in_caller(call));
            }
        }
        sites
            .into_iter()
            .map(|(item, sites)| Calls {
                item,
                sites: sorted(sites),
            })
            .collect()
    }
}
