//! `syntax-case`, `syntax` and `with-syntax`, as code that asks the expander to match and to fill in.

use std::sync::Arc;

use ir::{ExprId, VarId};

use super::host::Operation;
use super::pattern::Notation;
use super::template::{Input, Style};
use crate::emit::Exprs;
use crate::expander::{Expander, Parsed, malformed};
use crate::form::Form;
use crate::keyword::Keyword;
use crate::scope::ScopeId;

/// A pattern whose variables are bound, and the variable that will hold what they match.
#[derive(Clone, Copy)]
struct Bound {
    number: usize,
    holder: VarId,
}

impl Expander<'_> {
    fn bound_pattern(
        &mut self,
        pattern: Form,
        notation: &Notation,
        inner: ScopeId,
    ) -> Parsed<Bound> {
        let holder = self.temporary("matches");
        let pattern = self.pattern(pattern, 0, notation, inner, Some(holder))?;
        self.macros.workshop.patterns.push(Arc::new(pattern));
        Ok(Bound {
            number: self.macros.workshop.patterns.len() - 1,
            holder,
        })
    }

    fn if_matches(
        &mut self,
        pattern: Bound,
        subject: ExprId,
        fender: Option<ExprId>,
        body: ExprId,
        otherwise: ExprId,
    ) -> ExprId {
        let number = self.integer(pattern.number);
        let matches = self.request_operation(Operation::Match, &[number, subject]);
        let tests: Exprs = std::iter::once(self.value_of(pattern.holder))
            .chain(fender)
            .collect();
        let test = self.conjunction(&tests);
        let choice = self.branch(test, body, otherwise);
        self.bind_values(&[pattern.holder], &[matches], choice)
    }

    pub(crate) fn syntax_case(
        &mut self,
        subject: Form,
        literals: Form,
        clauses: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let notation = self.notation(None, literals, scope)?;
        let mut parsed = Vec::new();
        for &clause in clauses {
            let (pattern, fender, output) = match self.forms.items(clause).as_deref() {
                Some(&[pattern, output]) => (pattern, None, output),
                Some(&[pattern, fender, output]) => (pattern, Some(fender), output),
                _ if self.is_guessing() => continue,
                _ => {
                    return malformed(
                        clause,
                        "a clause is written `(pattern output)` or `(pattern fender output)`",
                    );
                }
            };
            let inner = self.scope_of(clause, scope);
            parsed.push((
                self.bound_pattern(pattern, &notation, inner)?,
                fender,
                output,
                inner,
            ));
        }
        let (subject, variable) = (self.expression(subject, scope), self.temporary("form"));
        let expanded: Vec<_> = (parsed.into_iter())
            .map(|(pattern, fender, output, inner)| {
                (
                    pattern,
                    fender.map(|fender| self.expression(fender, inner)),
                    self.expression(output, inner),
                )
            })
            .collect();
        let failure = self.raise("no pattern matches", &[]);
        let choice = expanded
            .into_iter()
            .rfold(failure, |otherwise, (pattern, fender, output)| {
                let subject = self.value_of(variable);
                self.if_matches(pattern, subject, fender, output, otherwise)
            });
        let wrapped = self.request_operation(Operation::Wrap, &[subject]);
        Ok(self.bind_values(&[variable], &[wrapped], choice))
    }

    pub(crate) fn with_syntax(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let (notation, inner) = (Notation::plain(scope), self.scope_of(form, scope));
        let bindings = self.pairs(list)?;
        let patterns = bindings
            .iter()
            .map(|&(pattern, _)| self.bound_pattern(pattern, &notation, inner))
            .collect::<Parsed<Vec<_>>>()?;
        let subjects: Exprs = bindings
            .iter()
            .map(|&(_, value)| self.expression(value, scope))
            .collect();
        let body = self.body(body, inner);
        Ok(patterns
            .into_iter()
            .zip(subjects)
            .rfold(body, |body, (pattern, subject)| {
                let failure = self.raise("the pattern does not match", &[]);
                self.if_matches(pattern, subject, None, body, failure)
            }))
    }

    pub(crate) fn syntax(&mut self, form: Form, is_quasi: bool, scope: ScopeId) -> Parsed<ExprId> {
        let style = if is_quasi {
            Style::Quasisyntax
        } else {
            Style::Syntax
        };
        let template = Arc::new(self.template(form, &Notation::plain(scope), style)?);
        self.macros.workshop.templates.push(template.clone());
        let mut operands = vec![self.integer(self.macros.workshop.templates.len() - 1)];
        operands.extend(template.inputs.iter().flatten().map(|&input| match input {
            Input::Variable {
                holder: Some(holder),
                ..
            } => self.value_of(holder),
            Input::Variable { holder: None, .. } => self.unspecified(),
            Input::Unsyntax(operand) | Input::UnsyntaxSplicing(operand) => {
                self.expression(operand, scope)
            }
        }));
        Ok(self.request_operation(Operation::Instantiate, &operands))
    }

    /// Chibi Scheme's quotation that keeps identifiers as they are.
    pub(crate) fn syntax_quote(&mut self, datum: Form) -> ExprId {
        if self.context.level == 0 {
            return self.quotation(datum, self.generated());
        }
        let number = self.integer(datum.0 as usize);
        self.request_operation(Operation::Quote, &[number])
    }

    /// `syntax-rules` where an expression is due: a transformer like any other.
    pub(crate) fn rules_procedure(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let rules = self.rules(keyword, form, scope)?;
        let takes_assignment = rules.takes_assignment();
        self.macros.workshop.rules.push(Arc::new(rules));
        let parameter = self.temporary("form");
        let operands = [
            self.integer(self.macros.workshop.rules.len() - 1),
            self.value_of(parameter),
        ];
        let body = self.request_operation(Operation::ApplyRules, &operands);
        let procedure = self.derived(&[parameter], false, body);
        Ok(if takes_assignment {
            self.call_standard("make-variable-transformer", &[procedure])
        } else {
            procedure
        })
    }
}
