//! A procedure with what it takes and returns: `(width text: string) → integer`.
//!
//! What it takes is what its own body needs, whoever calls it. What it returns is what it does in
//! this program.

use faults::Demands;
use flow::{Fact, Procedure};
use ir::{Clause, LambdaId};
use standard::Kinds;

use super::procedures::{Takes, Usage};
use super::values::exact_words;
use super::{is_vague, symbol_text};
use crate::Analysis;

/// With more alternatives than this, a type says too little for the room that it takes.
const MAX_NEEDS: usize = 3;
const MAX_RESULTS: usize = 4;

/// The clauses that the user wrote as one, as those of a `define*` are.
type Clauses<'a> = [(&'a Clause, &'a Demands)];

impl Analysis {
    /// As [`Analysis::usage_text`], with all that is inferred.
    pub(crate) fn inferred_text(&self, procedure: Procedure) -> String {
        let inferred = match procedure {
            Procedure::Lambda(lambda) => self.inferred_usages(lambda),
            _ => None,
        };
        inferred.unwrap_or_else(|| self.usage_text(procedure))
    }

    fn inferred_usages(&self, lambda: LambdaId) -> Option<String> {
        let demands = faults::demands(self.program(), lambda)?;
        let clauses: Vec<_> = self.program()[lambda]
            .clauses
            .iter()
            .zip(&demands)
            .collect();
        let usage = |clause| self.clause_usage(lambda, clause);
        let written = clauses.chunk_by(|one, other| usage(one.0) == usage(other.0));
        let texts: Vec<_> = written
            .map(|clauses| self.inferred_usage(usage(clauses[0].0), clauses))
            .collect();
        (!texts.is_empty()).then(|| texts.join(", "))
    }

    fn inferred_usage(&self, mut usage: Usage, clauses: &Clauses) -> String {
        let required = usage.words.iter_mut().enumerate();
        for (position, word) in required.take_while(|(_, word)| word.takes == Takes::One) {
            let needs = clauses
                .iter()
                .map(|(clause, demands)| self.need(clause, demands, position, &word.text));
            if let Some(need) = needs.collect::<Option<Kinds>>().and_then(need_text) {
                word.text = format!("{}: {need}", word.text);
            }
        }
        match self.result_text(clauses) {
            Some(result) => format!("{} → {result}", usage.text()),
            None => usage.text(),
        }
    }

    /// `None` unless the word that is shown is the clause's own parameter at that position.
    fn need(
        &self,
        clause: &Clause,
        demands: &Demands,
        position: usize,
        word: &str,
    ) -> Option<Kinds> {
        let parameters = &self.program()[clause.parameters];
        let required = &parameters[..parameters.len() - usize::from(clause.rest)];
        if symbol_text(self.program()[*required.get(position)?].name) != word {
            return None;
        }
        demands.parameters.get(position).copied()
    }

    fn result_text(&self, clauses: &Clauses) -> Option<String> {
        let for_any_caller: Kinds = clauses.iter().map(|(_, demands)| demands.result).collect();
        if for_any_caller.is_empty() {
            return Some("never returns".to_owned());
        }
        let bodies = clauses.iter().map(|(clause, _)| clause.body);
        let found = self.union(bodies.map(|body| self.facts.value(body)));
        let words = if found.kinds.is_empty() || is_vague(found.unknown) {
            // The analysis has not seen it return, or has lost track of what it gives.
            exact_words(for_any_caller)
        } else {
            self.result_words(found)
        };
        (words.len() <= MAX_RESULTS).then(|| words.join(" | "))
    }

    fn result_words(&self, mut result: Fact) -> Vec<String> {
        // The symbols that it returns are a part of its interface, and the numbers seldom are.
        let is_symbol = |constant: &flow::Constant| matches!(constant, flow::Constant::Symbol(_));
        result.constants.retain(is_symbol);
        if result.constants.len() >= MAX_RESULTS {
            result.constants.clear();
        }
        let mut words = self.data_in_full(&result);
        if result.kinds.contains(Kinds::PROCEDURE) {
            words.insert(0, "procedure".to_owned());
        }
        words
    }
}

/// With no blank in it, so that it cannot be taken for another parameter.
fn need_text(mut kinds: Kinds) -> Option<String> {
    // Records are among what can be called only for those that some systems count as procedures.
    if kinds == Kinds::PROCEDURE | Kinds::RECORD {
        kinds = Kinds::PROCEDURE;
    }
    // An unspecified value may be any.
    if kinds.is_empty() || kinds.contains(Kinds::UNSPECIFIED) {
        return None;
    }
    let words = exact_words(kinds);
    (words.len() <= MAX_NEEDS).then(|| words.join("|").replace(' ', "-"))
}
