//! The callees of an indirect call, named after its operator when they are few.

use std::collections::BTreeMap;

use flow::Procedure;
use ir::{Expr, ExprId, Span};
use standard::Kinds;

use crate::Analysis;
use crate::cursor::sorted;

const MAX_CALLEES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: u32,
    pub label: String,
}

impl Analysis {
    /// In order of place.
    pub fn inlay_hints(&self, range: Span) -> Vec<InlayHint> {
        let mut copies: BTreeMap<Span, Vec<ExprId>> = BTreeMap::new();
        for call in self
            .written_calls(range.file)
            .filter(|call| self.is_indirect(call.operator))
        {
            let operator = self.call_site(call.expr);
            if (range.start..=range.end).contains(&operator.end) {
                // One piece of text gets one hint, which covers every copy that macros make of it.
                copies.entry(operator).or_default().push(call.operator);
            }
        }
        let hint = |(span, operators): (Span, Vec<ExprId>)| {
            Some(InlayHint {
                offset: span.end,
                label: self.callee_label(span, operators)?,
            })
        };
        copies.into_iter().filter_map(hint).collect()
    }

    fn is_indirect(&self, operator: ExprId) -> bool {
        match self.program()[operator] {
            Expr::Primitive(_) | Expr::Lambda(_) => false,
            // A variable that is defined as a procedure already names its callee.
            Expr::Variable(variable) => {
                self.program()[variable].binder.is_some()
                    && self.program().procedure_in(variable).is_none()
            }
            _ => true,
        }
    }

    fn callee_label(&self, span: Span, operators: Vec<ExprId>) -> Option<String> {
        let value = self.union(
            self.prefer_reached(operators)
                .into_iter()
                .map(|operator| self.facts.value(operator)),
        );
        // A continuation or a parameter object has no name to add to the one that the operator
        // gives it.
        let is_named = value
            .procedures
            .iter()
            .any(|procedure| !matches!(procedure, Procedure::Made { .. }));
        if !is_named || value.unknown.contains(Kinds::PROCEDURE) {
            return None;
        }
        let places = sorted(
            value
                .procedures
                .iter()
                .map(|&procedure| self.procedure_target(procedure).ok_or(procedure)),
        );
        if places.len() > MAX_CALLEES {
            return None;
        }
        let names: Vec<String> = self
            .labelled(&value.procedures, span.file)
            .into_iter()
            .map(|(_, label)| label)
            .collect();
        // A hint that repeats the operator says nothing.
        (names != [self.text(span)]).then(|| format!("→ {}", names.join(" | ")))
    }
}
