//! `syntax-case`, `syntax` and `with-syntax`, as code that asks the expander to match and to fill
//! in.

use std::sync::Arc;

use ir::{ExprId, VarId};

use super::Expander;
use super::emit::{Arity, Exprs};
use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::rules::{Input, Notation, Style};
use crate::store::Mode;
use crate::workshop::Operation;

/// A pattern whose variables are bound, and the variable that will hold what they match.
#[derive(Clone, Copy)]
struct Bound {
    number: usize,
    holder: VarId,
}

/// The number by which running code asks for something compiled. Only code for macros ever runs.
fn keep<T>(mode: Mode, table: &mut Vec<T>, compiled: T) -> usize {
    if mode != Mode::ForMacros {
        return 0;
    }
    table.push(compiled);
    table.len() - 1
}

impl Expander<'_> {
    fn bound_pattern(
        &mut self,
        pattern: Form,
        notation: &Notation,
        inner: ScopeId,
    ) -> Parsed<Bound> {
        let holder = self.temporary("matches");
        let pattern = self
            .engine()
            .pattern(pattern, 0, notation, inner, Some(holder))?;
        let number = keep(
            self.context.mode,
            &mut self.workshop.compiled.patterns,
            Arc::new(pattern),
        );
        Ok(Bound { number, holder })
    }

    fn if_matches(
        &mut self,
        pattern: Bound,
        subject: ExprId,
        fender: Option<ExprId>,
        body: ExprId,
        otherwise: ExprId,
    ) -> ExprId {
        // `(let ((holder (match subject))) (if (and holder fender) body otherwise))`
        let number = self.integer(pattern.number);
        let matches = self.request_operation(Operation::Match, &[number, subject]);
        let tests: Exprs = std::iter::once(self.value_of(pattern.holder))
            .chain(fender)
            .collect();
        let test = self.conjunction(&tests);
        let choice = self.branch(test, body, otherwise);
        self.bind_values(&[pattern.holder], &[matches], choice)
    }

    pub(super) fn syntax_case(
        &mut self,
        subject: Form,
        literals: Form,
        clauses: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let notation = self.engine().notation(None, literals, scope)?;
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

    pub(super) fn with_syntax(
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
        // The values are expanded outside, and see none of the patterns' variables.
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

    /// Guile's way to let patterns and templates have `...` as a plain identifier.
    pub(super) fn with_ellipsis(
        &mut self,
        form: Form,
        ellipsis: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let Some(name) = self.forms.name(ellipsis) else {
            return malformed(ellipsis, "the ellipsis must be an identifier");
        };
        let inner = self.scope_of(form, scope);
        self.scopes.set_ellipsis(inner, name);
        Ok(self.body(body, inner))
    }

    pub(super) fn syntax(&mut self, form: Form, style: Style, scope: ScopeId) -> Parsed<ExprId> {
        let template = Arc::new(
            self.engine()
                .template(form, &Notation::plain(scope), style)?,
        );
        let number = keep(
            self.context.mode,
            &mut self.workshop.compiled.templates,
            template.clone(),
        );
        // A pattern variable is passed as the whole match of its clause, in which the template
        // knows its slot.
        let mut operands = vec![self.integer(number)];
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
    pub(super) fn syntax_quote(&mut self, datum: Form) -> ExprId {
        if !self.context.in_transformer || self.context.mode != Mode::ForMacros {
            return self.quotation(datum, self.generated());
        }
        // The running transformer asks for the form by its id.
        let number = self.integer(datum.0 as usize);
        self.request_operation(Operation::Quote, &[number])
    }

    /// `syntax-rules` where an expression is due: a transformer like any other.
    pub(super) fn rules_procedure(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let rules = self.engine().rules(keyword, form, scope)?;
        let takes_assignment = rules.takes_assignment();
        let number = keep(
            self.context.mode,
            &mut self.workshop.compiled.rules,
            Arc::new(rules),
        );
        let parameter = self.temporary("form");
        let operands = [self.integer(number), self.value_of(parameter)];
        let body = self.request_operation(Operation::ApplyRules, &operands);
        let procedure = self.derived(&[parameter], Arity::Fixed, body);
        Ok(if takes_assignment {
            self.call_standard("make-variable-transformer", &[procedure])
        } else {
            procedure
        })
    }
}
