//! `match` and its kin, as Guile, Chibi, CHICKEN and Gauche have them.

use ir::{Cause, ExprId};

use super::match_pattern::{Matcher, Style};
use crate::form::{Form, Items, Parsed, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::store::Context;
use crate::translate::Expander;
use crate::translate::emit::{Arity, Exprs};

impl Expander<'_> {
    pub(crate) fn matching(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let is_named = operands
            .first()
            .is_some_and(|&name| self.forms.name(name).is_some());
        // `first` is where the clauses or the body start among the operands.
        let (first, patterns) = match (keyword, operands) {
            (Keyword::Match | Keyword::RacketMatch, [_, clauses @ ..]) => (1, clauses.to_vec()),
            (Keyword::MatchLambda | Keyword::MatchLambdaStar, clauses) => (0, clauses.to_vec()),
            (Keyword::MatchLet, [_, list, ..]) if is_named => {
                (2, self.forms.children(*list).collect())
            }
            (_, [list, ..]) => (1, self.forms.children(*list).collect()),
            _ => return malformed(form, ""),
        };
        // The whole form is given up, since one pattern that is misread could make a live clause
        // seem dead.
        let style = match keyword {
            Keyword::RacketMatch => Style::Racket,
            _ => Style::Scheme,
        };
        let can_match = patterns
            .iter()
            .filter_map(|&clause| self.forms.item(clause, 0))
            .all(|pattern| match style {
                Style::Scheme => self.can_match(pattern),
                Style::Racket => self.can_match_racket(pattern),
            });
        if !can_match {
            let name = self.symbol("match");
            self.report_unexpanded(
                form,
                name,
                "it has a kind of pattern that schemeflow does not follow",
            );
            return Ok(self.failed_form(form, scope, Cause::Form(name)));
        }
        let rest = &operands[first..];
        match keyword {
            Keyword::Match | Keyword::RacketMatch => {
                let clauses = self.match_clauses(rest)?;
                let subject = self.temporary("subject");
                let value = self.expression(operands[0], scope);
                let choice = self.first_match(subject, &clauses, style, scope);
                Ok(self.bind_values(&[subject], &[value], choice))
            }
            Keyword::MatchLambda | Keyword::MatchLambdaStar => {
                let (clauses, subject) = (self.match_clauses(rest)?, self.temporary("subject"));
                let context = Context {
                    deferred: true,
                    ..self.context
                };
                let body = self.in_context(context, |this| {
                    this.first_match(subject, &clauses, style, scope)
                });
                // `match-lambda*` matches the list of all its arguments.
                let arity = if keyword == Keyword::MatchLambdaStar {
                    Arity::Variadic
                } else {
                    Arity::Fixed
                };
                let clause = self.emit_clause(&[subject], arity, body);
                Ok(self.written_lambda(form, None, vec![clause]))
            }
            _ => {
                let name = if first == 2 { Some(operands[0]) } else { None };
                self.match_let(keyword, form, name, operands[first - 1], rest, scope)
            }
        }
    }

    fn match_clauses(&self, clauses: &[Form]) -> Parsed<Vec<(Form, Items)>> {
        let mut parsed = Vec::new();
        for &clause in clauses {
            match self.forms.items(clause).filter(|items| !items.is_empty()) {
                Some(items) => parsed.push((clause, items)),
                None => self.object(clause, "a clause is a list that starts with a pattern")?,
            }
        }
        Ok(parsed)
    }

    fn first_match(
        &mut self,
        subject: ir::VarId,
        clauses: &[(Form, Items)],
        style: Style,
        scope: ScopeId,
    ) -> ExprId {
        let mut expanded = Vec::with_capacity(clauses.len());
        for (clause, items) in clauses {
            let mut matcher = Matcher::new(self.scope_of(*clause, scope), style);
            let mut test = self.match_test(items[0], subject, &mut matcher);
            let mut items = &items[1..];
            while let (Style::Racket, [mark, condition, later @ ..]) = (style, items)
                && self.forms.keyword(*mark) == Some("when")
            {
                let condition = self.expression(*condition, matcher.scope);
                (test, items) = (self.conjunction(&[test, condition]), later);
            }
            // `(=> name)` names a procedure that goes on to the next clause.
            let escape = items
                .first()
                .filter(|&&first| self.forms.head_spelling(first) == "=>")
                .and_then(|&first| self.forms.item(first, 1));
            let escape = escape
                .filter(|&name| self.forms.name(name).is_some())
                .map(|name| self.bind_local(name, name, matcher.scope));
            let body = self.body(&items[usize::from(escape.is_some())..], matcher.scope);
            expanded.push((matcher.variables(), test, body, escape));
        }
        let failure = self.no_match();
        expanded
            .into_iter()
            .rfold(failure, |rest, (variables, test, body, escape)| {
                // An expression has only one parent, so with an escape the later clauses become a
                // thunk, which a failed test calls too.
                let otherwise = escape.map_or(rest, |escape| self.call_variable(escape, &[]));
                let choice = self.branch(test, body, otherwise);
                let choice = self.declare(&variables, choice);
                escape.map_or(choice, |escape| {
                    let procedure = self.derived(&[], Arity::Fixed, rest);
                    self.bind_values(&[escape], &[procedure], choice)
                })
            })
    }

    fn no_match(&mut self) -> ExprId {
        self.raise("no pattern matches", &[])
    }

    fn match_let(
        &mut self,
        keyword: Keyword,
        form: Form,
        name: Option<Form>,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.pairs(list)?;
        let inner = self.scope_of(form, scope);
        let subjects = self.temporaries("subject", bindings.len());
        let procedure = name.map(|name| self.bind_local(name, form, inner));
        let (mut values, mut tests, mut variables) = (Exprs::new(), Exprs::new(), Vec::new());
        for (&(pattern, value), &subject) in bindings.iter().zip(&subjects) {
            match keyword {
                Keyword::MatchLet => values.push(self.expression(value, scope)),
                Keyword::MatchLetStar => values.push(self.expression(value, inner)),
                _ => {}
            }
            let mut matcher = Matcher::new(inner, Style::Scheme);
            tests.push(self.match_test(pattern, subject, &mut matcher));
            variables.extend(matcher.variables());
        }
        // Its values see the variables of all the patterns, so they waited until now.
        if keyword == Keyword::MatchLetrec {
            values.extend(
                bindings
                    .iter()
                    .map(|&(_, value)| self.expression(value, inner)),
            );
        }
        // The loop of a named one can be called at any later time.
        let context = Context {
            deferred: self.context.deferred || name.is_some(),
            ..self.context
        };
        let body = self.in_context(context, |this| this.body(body, inner));
        let require = |this: &mut Self, test, body| {
            let failure = this.no_match();
            this.branch(test, body, failure)
        };
        // Each value is matched before the next is computed.
        if keyword == Keyword::MatchLetStar {
            let body = (0..bindings.len()).rfold(body, |body, position| {
                let body = require(self, tests[position], body);
                self.bind_values(&[subjects[position]], &[values[position]], body)
            });
            return Ok(self.declare(&variables, body));
        }
        let test = self.conjunction(&tests);
        let body = require(self, test, body);
        let Some(procedure) = procedure else {
            let body = self.bind_values(&subjects, &values, body);
            return Ok(self.declare(&variables, body));
        };
        let body = self.declare(&variables, body);
        // A named `match-let` is a loop over the subjects, which matches them anew at each call.
        let clause = self.emit_clause(&subjects, Arity::Fixed, body);
        let lambda = self.written_lambda(form, name, vec![clause]);
        Ok(self.start_loop(procedure, lambda, &values))
    }
}
