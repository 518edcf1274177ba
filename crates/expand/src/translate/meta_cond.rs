//! Chez Scheme's `meta-cond`, whose tests are run while the program is expanded.
//!
//! A test that depends on the system, or that cannot be run, is undecided. The form is then read as
//! `cond-expand` is: one clause is expanded, and the others are unknown code beside it.

use ir::ExprId;

use super::Expander;
use super::declarations::Choice;
use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::store::{Context, Mode};
use crate::workshop::{Decision, Operation, Place};

const UNDECIDED: Decision = Decision {
    is_true: false,
    is_guess: true,
};

impl Expander<'_> {
    pub(super) fn choose_by_tests(&mut self, clauses: &[Form], scope: ScopeId) -> Parsed<Choice> {
        let mut choice = Choice {
            chosen: Vec::new(),
            is_certain: true,
            others: None,
        };
        let mut has_chosen = false;
        for &clause in clauses {
            let items = self.forms.items(clause).unwrap_or_default();
            let Some((&test, forms)) = items.split_first() else {
                return malformed(clause, "a clause is a list that starts with a test");
            };
            let Decision { is_true, is_guess } = self.decide(test, scope).unwrap_or(UNDECIDED);
            if is_true && !has_chosen {
                (choice.chosen, has_chosen) = (forms.to_vec(), true);
            } else if is_true || is_guess {
                choice.others.get_or_insert_default().extend(forms);
            }
            choice.is_certain &= !is_guess;
            // No system gets past this clause.
            if is_true && !is_guess {
                break;
            }
        }
        // Even with no other clause, some system may choose none.
        if !choice.is_certain {
            choice.others.get_or_insert_default();
        }
        Ok(choice)
    }

    fn decide(&mut self, test: Form, scope: ScopeId) -> Option<Decision> {
        if self.is_auxiliary(test, scope, Keyword::Else) {
            return Some(Decision {
                is_true: true,
                is_guess: false,
            });
        }
        let procedural = self.procedural(test, scope);
        self.index_procedural(&procedural);
        let context = Context {
            provided: false,
            ..self.context
        };
        let code = self.code_for_macros(context, |this| {
            Some(this.transformer_expression(&procedural))
        })?;
        let place = Place {
            is_lasting: false,
            ..self.place_of_code(context, scope)
        };
        let plan = self.plan(&code, place)?;
        if self.unreliable_variable(&plan).is_some() {
            return None;
        }
        // The machine is a new one, so it lacks whatever state the earlier macros have left.
        let decision = self.workshop.new_bench().decide(self, &plan)?;
        Some(Decision {
            is_guess: decision.is_guess || !plan.stateful.is_empty(),
            ..decision
        })
    }

    pub(super) fn meta_cond(&mut self, clauses: &[Form], scope: ScopeId) -> Parsed<ExprId> {
        let choice = self.choose_by_tests(clauses, scope)?;
        let is_certain = choice.is_certain;
        let chosen = self.chosen_expression(choice, scope);
        if is_certain || self.context.mode != Mode::ForMacros {
            return Ok(chosen);
        }
        // A transformer runs the one clause, so what it makes of that is a guess.
        let nothing = self.unspecified();
        let guess = self.request_operation(Operation::Guess, &[nothing]);
        Ok(self.in_order(&[guess, chosen]))
    }
}
