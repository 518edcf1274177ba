//! The whole program's calls between the user's procedures.

use std::collections::BTreeMap;

use ir::{Cause, Expr, ExprId, Role, Span};
use rustc_hash::FxHashMap;
use standard::Kinds;

use super::call_hierarchy::Caller;
use crate::cursor::sorted;
use crate::{Analysis, CallItem};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallGraph {
    /// In order of place.
    pub nodes: Vec<CallItem>,
    pub edges: Vec<CallEdge>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallEdge {
    /// An index into the nodes.
    pub caller: usize,
    /// `None` for unknown code.
    pub callee: Option<usize>,
    pub sites: Vec<Span>,
}

impl Analysis {
    /// A node for each file and each procedure, and edges for the calls that can run.
    pub fn call_graph(&self) -> CallGraph {
        let program = self.program();
        let lambdas = program
            .lambdas
            .iter()
            .filter(|(_, lambda)| matches!(lambda.role, Role::Written | Role::Record));
        let files = self.files.iter().map(|file| Caller::TopLevel(file.id));
        let callers = lambdas
            .map(|(lambda, _)| Caller::Procedure(lambda))
            .chain(files);
        let items: FxHashMap<Caller, CallItem> = callers
            .filter_map(|caller| Some((caller, self.call_item(caller)?)))
            .collect();
        // The copies that a macro makes of a procedure have equal items, and become one node.
        let nodes = sorted(items.values().cloned());
        let node = |caller| nodes.binary_search(items.get(&caller)?).ok();

        let mut sites: BTreeMap<(usize, Option<usize>), Vec<Span>> = BTreeMap::new();
        for expr in program
            .exprs
            .ids()
            .filter(|&expr| self.facts.is_reached(expr))
        {
            let known = self
                .call(expr)
                .into_iter()
                .flat_map(|call| self.user_callees(call.expr));
            let known = known
                .filter_map(|callee| node(Caller::Procedure(callee)))
                .map(Some);
            // A call may have known callees and reach unknown code too, and then has both edges.
            for callee in known.chain(self.runs_unknown_code(expr).then_some(None)) {
                if let Some(caller) = node(self.caller_of(expr)) {
                    sites
                        .entry((caller, callee))
                        .or_default()
                        .push(self.site_in_caller(expr));
                }
            }
        }
        let edges = sites.into_iter().map(|((caller, callee), sites)| CallEdge {
            caller,
            callee,
            sites: sorted(sites),
        });
        CallGraph {
            edges: edges.collect(),
            nodes,
        }
    }

    fn runs_unknown_code(&self, expr: ExprId) -> bool {
        match self.program()[expr] {
            // Reading an unknown variable runs nothing.
            Expr::Unknown(unknown) => !matches!(self.program()[unknown].cause, Cause::Variable(_)),
            _ => self.call(expr).is_some_and(|call| {
                self.facts
                    .value(call.operator)
                    .unknown
                    .contains(Kinds::PROCEDURE)
            }),
        }
    }
}
