//! Racket's patterns. One that is not followed may match or not, and gives its names unknown values.

use ir::{Cause, ExprId, VarId};

use super::match_pattern::{Matcher, Reading, Step, least_repetitions};
use crate::form::{Form, Shape};
use crate::ids::Var;
use crate::scope::Denotation;
use crate::translate::Expander;

/// `...`, `___`, `..3` and `__3`.
fn is_ellipsis(spelling: &str) -> bool {
    let count = spelling.strip_prefix("..").or(spelling.strip_prefix("__"));
    least_repetitions(spelling).is_some() || count.is_some_and(|count| count.parse::<u32>().is_ok())
}

impl Expander<'_> {
    /// Whether a pattern is free of the literals that hold patterns, such as `#s(point x y)`. Those
    /// are not read, so their names cannot be bound.
    pub(super) fn can_match_racket(&self, pattern: Form) -> bool {
        let is_unread = |part: Form| match self.forms[part].shape {
            Shape::Opaque(text) => self.forms.symbol(text).as_str().ends_with(['(', '&']),
            _ => false,
        };
        !self.forms.descendants(pattern).into_iter().any(is_unread)
    }

    /// Whether these patterns for a list's items can match in one way only.
    fn are_plain_items(&self, items: &[Form]) -> bool {
        let spellings = items.iter().map(|&item| self.forms.spelling(item));
        match spellings
            .filter(|&spelling| is_ellipsis(spelling))
            .collect::<Vec<_>>()[..]
        {
            [] => true,
            [only] => least_repetitions(only).is_some(),
            _ => false,
        }
    }

    /// The same for each list in a quasiquotation, where a splice must come last.
    fn is_plain_template(&self, template: Form) -> bool {
        self.forms.descendants(template).into_iter().all(|list| {
            let items: Vec<_> = self.forms.children(list).collect();
            let mut before_last = items.iter().rev().skip(1);
            self.are_plain_items(&items)
                && !before_last.any(|&item| self.forms.head_spelling(item) == "unquote-splicing")
        })
    }

    pub(super) fn match_racket(
        &mut self,
        pattern: Form,
        value: ExprId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let subject = self.held(value, steps);
        if self.may_be_own_pattern(pattern, matcher) {
            return self.match_unknown(pattern, subject, matcher, steps);
        }
        let items = self.forms.items(pattern).unwrap_or_default();
        let operands = items.get(1..).unwrap_or_default();
        let repeats = operands
            .iter()
            .any(|&item| is_ellipsis(self.forms.spelling(item)));
        let value = self.value_of(subject);
        match (self.forms.head_spelling(pattern), operands) {
            ("quote", &[datum]) => self.match_literal(datum, value, steps),
            ("quasiquote", &[template]) if self.is_plain_template(template) => {
                self.match_steps(template, Reading::Quoted, value, matcher, steps)
            }
            ("var", &[name]) => self.match_steps(name, Reading::Pattern, value, matcher, steps),
            ("list", _) if self.are_plain_items(operands) => {
                let items = self.forms.rest(pattern, 1);
                self.match_pairs(items, Reading::Items, value, matcher, steps)
            }
            ("cons" | "list*" | "list-rest", [items @ .., tail]) if !repeats => {
                self.match_front(items, *tail, value, matcher, steps)
            }
            ("vector", _) if self.are_plain_items(operands) => {
                steps.push(Step::Test(self.standard_of("vector?", subject)));
                self.match_vector(operands, Reading::Pattern, subject, matcher, steps)
            }
            ("box", &[content]) => {
                steps.push(Step::Test(self.standard_of("box?", subject)));
                self.match_part("unbox", content, subject, matcher, steps)
            }
            ("mcons", &[first, second]) => {
                steps.push(Step::Test(self.standard_of("racket:mpair?", subject)));
                self.match_part("racket:mcar", first, subject, matcher, steps);
                self.match_part("racket:mcdr", second, subject, matcher, steps)
            }
            ("regexp" | "pregexp", &[expression]) => {
                let found = self.regexp_search(expression, subject, matcher, steps);
                steps.push(Step::Test(found))
            }
            // The inner pattern also gets the `#f` of a search that fails.
            ("regexp" | "pregexp", &[expression, groups]) => {
                let found = self.regexp_search(expression, subject, matcher, steps);
                let found = self.held(found, steps);
                self.match_all(&[groups], found, matcher, steps)
            }
            ("and", patterns) => self.match_all(patterns, subject, matcher, steps),
            ("or", patterns) => steps.push(Step::Test(self.match_any(patterns, subject, matcher))),
            ("not", patterns) => {
                steps.push(Step::Test(self.match_none(patterns, subject, matcher)))
            }
            ("?", [predicate, patterns @ ..]) => {
                let predicate = self.expression(*predicate, matcher.scope);
                steps.push(Step::Test(self.call(predicate, &[value])));
                self.match_all(patterns, subject, matcher, steps)
            }
            ("app", &[procedure, inner]) => {
                let procedure = self.expression(procedure, matcher.scope);
                let result = self.call(procedure, &[value]);
                let result = self.held(result, steps);
                self.match_all(&[inner], result, matcher, steps)
            }
            ("==", &[expected]) => {
                let expected = self.expression(expected, matcher.scope);
                steps.push(Step::Test(self.call_standard("equal?", &[expected, value])))
            }
            _ => self.match_struct(pattern, subject, matcher, steps),
        }
    }

    /// Whether the head may be the program's own match expander. That hides a built-in pattern of
    /// the same name, which a variable or a structure does not.
    fn may_be_own_pattern(&mut self, pattern: Form, matcher: &Matcher) -> bool {
        let Some((head, binding)) = self.head(pattern, matcher.scope) else {
            return false;
        };
        let may_be_syntax = matches!(
            self.denotation(binding),
            Denotation::Unknown | Denotation::Unexpandable | Denotation::Macro(_)
        );
        may_be_syntax
            && self.scopes[binding].binder.is_some()
            && self.record_info(head, matcher.scope).is_none()
    }

    fn match_all(
        &mut self,
        patterns: &[Form],
        subject: VarId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        for &pattern in patterns {
            let value = self.value_of(subject);
            self.match_steps(pattern, Reading::Pattern, value, matcher, steps);
        }
    }

    /// Matches what a standard procedure takes out of the subject.
    fn match_part(
        &mut self,
        selector: &str,
        pattern: Form,
        subject: VarId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let part = self.standard_of(selector, subject);
        self.match_steps(pattern, Reading::Pattern, part, matcher, steps)
    }

    /// Requires a string or bytes, and gives what `regexp-match` finds there.
    ///
    /// `regexp` and `pregexp` differ only in which texts match, and no machine decides that.
    fn regexp_search(
        &mut self,
        expression: Form,
        subject: VarId,
        matcher: &Matcher,
        steps: &mut Vec<Step>,
    ) -> ExprId {
        let kinds = ["string?", "bytevector?"].map(|test| self.standard_of(test, subject));
        steps.push(Step::Test(self.disjunction(&kinds)));
        let operands = [
            self.expression(expression, matcher.scope),
            self.value_of(subject),
        ];
        self.call_standard("racket:regexp-match", &operands)
    }

    fn match_front(
        &mut self,
        items: &[Form],
        tail: Form,
        mut value: ExprId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        for &item in items {
            let pair = self.held(value, steps);
            steps.push(Step::Test(self.standard_of("pair?", pair)));
            self.match_part("car", item, pair, matcher, steps);
            value = self.standard_of("cdr", pair);
        }
        self.match_steps(tail, Reading::Pattern, value, matcher, steps);
    }

    /// `(name field ...)` or `(struct name (field ...))`, if that is what the pattern is.
    fn match_struct(
        &mut self,
        pattern: Form,
        subject: VarId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let items = self.forms.items(pattern).unwrap_or_default();
        let parts = match (self.forms.head_spelling(pattern), &items[..]) {
            ("struct", &[_, name, fields]) => self.forms.items(fields).map(|fields| (name, fields)),
            (_, [name, fields @ ..]) => Some((*name, fields.into())),
            _ => None,
        };
        if let Some((name, fields)) = parts
            && let Some(info) = self.record_info(name, matcher.scope)
            && info.fields.len() == fields.len()
        {
            let descriptor = self.value_of(info.descriptor);
            return self.match_record(descriptor, &fields, subject, matcher, steps);
        }
        self.match_unknown(pattern, subject, matcher, steps);
    }

    fn match_unknown(
        &mut self,
        pattern: Form,
        subject: VarId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        // Any name in it may as well be an expression's, so what those have now escapes.
        let head = self.symbol(self.forms.head_spelling(pattern));
        let parts = [
            self.unknown_with(&[pattern], matcher.scope, Cause::Form(head), &[], |_| None),
            self.value_of(subject),
        ];
        steps.push(Step::Test(self.hand_over(head, &parts)));
        for identifier in self.possible_binders(pattern, matcher) {
            let name = self.forms.name(identifier).expect("it is an identifier");
            let value = self.unknown_value(head, self.generated());
            self.match_variable(identifier, name, value, matcher, steps);
        }
    }

    fn possible_binders(&mut self, pattern: Form, matcher: &Matcher) -> Vec<Form> {
        let (mut binders, mut waiting) = (Vec::new(), vec![pattern]);
        while let Some(part) = waiting.pop() {
            let spelling = self.forms.spelling(part);
            if self.forms.name(part).is_some() && spelling != "_" && !is_ellipsis(spelling) {
                binders.push(part);
            }
            // The lists inside these have no head, even if the first name has a meaning outside.
            if let head @ ("struct" | "hash-table") = self.forms.head_spelling(part) {
                let first_list = if head == "struct" { 2 } else { 1 };
                for list in self.forms.children(part).skip(first_list) {
                    match self.forms.items(list) {
                        Some(patterns) => waiting.extend(patterns),
                        None => waiting.push(list),
                    }
                }
                continue;
            }
            let skipped = match (
                self.forms.head_spelling(part),
                self.head(part, matcher.scope),
            ) {
                ("quote", _) => usize::MAX,
                ("?" | "app" | "==", _) => 2,
                // In a pattern that a macro defines, a list may start with a pattern.
                (_, Some((_, head))) => match self.denotation(head) {
                    Denotation::Variable(Var::Local(_))
                    | Denotation::Unknown
                    | Denotation::Unbound
                        if part != pattern =>
                    {
                        0
                    }
                    _ => 1,
                },
                (_, None) => 0,
            };
            waiting.extend(self.forms.children(part).skip(skipped));
        }
        binders
    }
}
