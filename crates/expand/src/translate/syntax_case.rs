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

/// What the clauses of a form look like.
#[derive(Clone, Copy, PartialEq)]
enum Clauses {
    /// Each ends with an expression.
    OfSyntaxCase,
    /// Each ends with a template, and the first item of its pattern matches anything.
    OfSyntaxRules,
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
        ignored: usize,
        notation: &Notation,
        inner: ScopeId,
    ) -> Parsed<Bound> {
        let holder = self.temporary("matches");
        let pattern = self
            .engine()
            .pattern(pattern, ignored, notation, inner, Some(holder))?;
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
        let subject = self.expression(subject, scope);
        self.syntax_clauses(subject, literals, clauses, Clauses::OfSyntaxCase, scope)
    }

    fn syntax_clauses(
        &mut self,
        subject: ExprId,
        literals: Form,
        clauses: &[Form],
        kind: Clauses,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let notation = self.engine().notation(None, literals, scope)?;
        let ignored = usize::from(kind == Clauses::OfSyntaxRules);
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
                self.bound_pattern(pattern, ignored, &notation, inner)?,
                fender,
                output,
                inner,
            ));
        }
        let mut expanded = Vec::new();
        for (pattern, fender, output, inner) in parsed {
            let fender = fender.map(|fender| self.expression(fender, inner));
            let output = match kind {
                Clauses::OfSyntaxCase => self.expression(output, inner),
                Clauses::OfSyntaxRules => self.syntax(output, Style::Syntax, inner)?,
            };
            expanded.push((pattern, fender, output));
        }
        let variable = self.temporary("form");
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
            .map(|&(pattern, _)| self.bound_pattern(pattern, 0, &notation, inner))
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

    /// Whether this is Chez Scheme's `syntax-rules` with a rule `(pattern fender template)`. A
    /// fender is code, so such a transformer has to run.
    pub(super) fn has_fenders(&mut self, spec: Form, scope: ScopeId) -> bool {
        let is_fendered = |rule| self.forms.items(rule).is_some_and(|items| items.len() == 3);
        if !self.forms.children(spec).skip(2).any(is_fendered) {
            return false;
        }
        let row = self
            .head(spec, scope)
            .and_then(|(_, head)| self.standard_row(head));
        row.is_some_and(|row| row.key() == "chez:syntax-rules")
    }

    /// `syntax-rules` where an expression is due: a transformer like any other.
    pub(super) fn rules_procedure(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        if self.has_fenders(form, scope) {
            let (items, parameter) = (self.forms.list_of(form, "")?, self.temporary("form"));
            let (subject, kind) = (self.value_of(parameter), Clauses::OfSyntaxRules);
            let body = self.syntax_clauses(subject, items[1], &items[2..], kind, scope)?;
            return Ok(self.derived(&[parameter], Arity::Fixed, body));
        }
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
