//! `syntax-case`, `syntax` and `with-syntax`, as code that asks the expander to match and to fill
//! in.

use std::sync::Arc;

use ir::{ExprId, VarId};

use super::Expander;
use super::emit::{Arity, Exprs};
use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::rules::{Input, Notation, Pattern, Style};
use crate::store::Mode;
use crate::workshop::Operation;

/// Clauses whose patterns one request tries. Only the last can have a fender, since the others are
/// taken if they match.
struct Group {
    /// The variable that will hold the answer: `(position matches . subject)`.
    holder: VarId,
    patterns: Vec<Pattern>,
    fender: Option<ExprId>,
    outputs: Vec<ExprId>,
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
    fn new_group(&mut self) -> Group {
        Group {
            holder: self.temporary("matches"),
            patterns: Vec::new(),
            fender: None,
            outputs: Vec::new(),
        }
    }

    fn add_pattern(
        &mut self,
        group: &mut Group,
        pattern: Form,
        ignored: usize,
        notation: &Notation,
        inner: ScopeId,
    ) -> Parsed<()> {
        let holder = Some(group.holder);
        let mut engine = self.engine();
        let pattern = engine.pattern(pattern, ignored, notation, inner, holder)?;
        group.patterns.push(pattern);
        Ok(())
    }

    fn if_matches(&mut self, group: Group, subject: ExprId, otherwise: ExprId) -> ExprId {
        let table = &mut self.workshop.compiled.patterns;
        let number = keep(self.context.mode, table, group.patterns.into());
        let number = self.integer(number);
        let answer = self.request_operation(Operation::Match, &[number, subject]);
        let mut outcomes = group.outputs;
        // The last clause shares its place with the failure of all, to which its fender leads too.
        let last = match outcomes.pop() {
            Some(output) => {
                let has_matched = self.is_position_below(group.holder, outcomes.len() + 1);
                let tests: Exprs = std::iter::once(has_matched).chain(group.fender).collect();
                let test = self.conjunction(&tests);
                self.branch(test, output, otherwise)
            }
            None => otherwise,
        };
        outcomes.push(last);
        let choice = self.by_position(group.holder, 0, &outcomes);
        self.bind_values(&[group.holder], &[answer], choice)
    }

    /// A binary search among the outcomes for the positions from `first` on.
    fn by_position(&mut self, holder: VarId, first: usize, outcomes: &[ExprId]) -> ExprId {
        if let [only] = *outcomes {
            return only;
        }
        let (lower, upper) = outcomes.split_at(outcomes.len() / 2);
        let middle = first + lower.len();
        let test = self.is_position_below(holder, middle);
        let lower = self.by_position(holder, first, lower);
        let upper = self.by_position(holder, middle, upper);
        self.branch(test, lower, upper)
    }

    fn is_position_below(&mut self, holder: VarId, bound: usize) -> ExprId {
        let operands = [self.standard_of("car", holder), self.integer(bound)];
        self.call_standard("<", &operands)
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
        let (mut groups, mut parsed) = (Vec::new(), Vec::new());
        let mut group = self.new_group();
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
            if let Some((_, Some(_), _, _)) = parsed.last() {
                let next = self.new_group();
                groups.push(std::mem::replace(&mut group, next));
            }
            self.add_pattern(&mut group, pattern, ignored, &notation, inner)?;
            parsed.push((groups.len(), fender, output, inner));
        }
        groups.push(group);
        for (number, fender, output, inner) in parsed {
            groups[number].fender = fender.map(|fender| self.expression(fender, inner));
            groups[number].outputs.push(match kind {
                Clauses::OfSyntaxCase => self.expression(output, inner),
                Clauses::OfSyntaxRules => self.syntax(output, Style::Syntax, inner)?,
            });
        }
        let mut choice = self.raise("no pattern matches", &[]);
        while let Some(group) = groups.pop() {
            // A later group takes the subject from the answer before it, where it is a form already.
            let subject = match groups.last() {
                Some(earlier) => self.standard_of("cddr", earlier.holder),
                None => subject,
            };
            choice = self.if_matches(group, subject, choice);
        }
        Ok(choice)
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
        let mut groups = Vec::new();
        for &(pattern, _) in bindings.iter() {
            let mut group = self.new_group();
            self.add_pattern(&mut group, pattern, 0, &notation, inner)?;
            groups.push(group);
        }
        // The values are expanded outside, and see none of the patterns' variables.
        let subjects: Exprs = bindings
            .iter()
            .map(|&(_, value)| self.expression(value, scope))
            .collect();
        let mut body = self.body(body, inner);
        for (mut group, subject) in groups.into_iter().zip(subjects).rev() {
            let failure = self.raise("the pattern does not match", &[]);
            group.outputs.push(body);
            body = self.if_matches(group, subject, failure);
        }
        Ok(body)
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
