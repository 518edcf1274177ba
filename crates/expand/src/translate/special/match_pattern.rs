//! The patterns of `match`. Each becomes a test that also gives the pattern's variables their
//! values, so that no code is copied and failure needs no closure.

use ir::{Datum, ExprId, VarId};

use crate::form::{Form, Name, Provenance, Shape, deeper};
use crate::ids::ScopeId;
use crate::index::BindingId;
use crate::scope::Denotation;
use crate::translate::Expander;
use crate::translate::emit::{Arity, Exprs, Variables};
use crate::translate::names::Access;

pub(super) struct Matcher {
    pub scope: ScopeId,
    style: Style,
    bound: Vec<(Name, BindingId, VarId)>,
    /// The names that have values at this point of the test. Another occurrence must be `equal?`.
    matched: Vec<Name>,
}

/// Whose patterns they are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// A list of patterns matches a list.
    Scheme,
    /// A list of patterns starts with what it matches, as in `(list a b)`.
    Racket,
}

pub(super) enum Step {
    Test(ExprId),
    Bind(VarId, ExprId),
    Define(VarId, ExprId),
}

/// Whether identifiers stand for themselves, as they do inside a quasiquote.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Pattern,
    Quoted,
    /// A list is the patterns for the items of one, whatever it starts with.
    Items,
}

impl Reading {
    fn of_item(self) -> Reading {
        match self {
            Reading::Items => Reading::Pattern,
            _ => self,
        }
    }
}

impl Matcher {
    pub fn new(scope: ScopeId, style: Style) -> Matcher {
        Matcher {
            scope,
            style,
            bound: Vec::new(),
            matched: Vec::new(),
        }
    }

    pub fn variables(&self) -> Variables {
        self.bound
            .iter()
            .map(|&(_, _, variable)| variable)
            .collect()
    }
}

/// The least number of items that an ellipsis stands for.
pub(super) fn least_repetitions(spelling: &str) -> Option<usize> {
    match spelling {
        "..." | "___" => Some(0),
        "..1" | "**1" => Some(1),
        _ => None,
    }
}

impl Expander<'_> {
    /// Whether a pattern is free of tree searches, counted repetitions, fields by name, and
    /// accessors.
    pub(super) fn can_match(&self, pattern: Form) -> bool {
        let mut waiting = vec![pattern];
        // A macro can share parts, and so make a pattern too large to walk. That one is refused.
        for _ in 0..100_000 {
            let Some(form) = waiting.pop() else {
                return true;
            };
            match (self.forms.spelling(form), self.forms.head_spelling(form)) {
                ("***" | "=.." | "*.." | "..=" | "..*", _) => return false,
                (_, "set!" | "get!" | "@" | "object")
                    if self.forms.items(form).is_some_and(|items| items.len() > 1) =>
                {
                    return false;
                }
                (_, "quote") => {}
                // The first operand is an expression and no pattern.
                (_, "?" | "=") => waiting.extend(self.forms.children(form).skip(2)),
                // Only what is unquoted is a pattern.
                (_, "quasiquote") if self.forms.is_written(form) => {
                    let parts = self.forms.descendants(form).into_iter();
                    waiting.extend(
                        parts.filter(|&part| self.forms.head_spelling(part).starts_with("unquote")),
                    );
                }
                _ => waiting.extend(self.forms.children(form)),
            }
        }
        false
    }

    pub(super) fn match_test(
        &mut self,
        pattern: Form,
        subject: VarId,
        matcher: &mut Matcher,
    ) -> ExprId {
        self.whole_test(pattern, Reading::Pattern, subject, matcher)
    }

    fn whole_test(
        &mut self,
        pattern: Form,
        reading: Reading,
        subject: VarId,
        matcher: &mut Matcher,
    ) -> ExprId {
        let (mut steps, value) = (Vec::new(), self.value_of(subject));
        self.match_steps(pattern, reading, value, matcher, &mut steps);
        let success = self.constant(Datum::Boolean(true));
        self.after_steps(steps, success)
    }

    pub(super) fn after_steps(&mut self, steps: Vec<Step>, success: ExprId) -> ExprId {
        steps.into_iter().rfold(success, |rest, step| match step {
            Step::Test(test) => self.conjunction(&[test, rest]),
            Step::Bind(variable, value) => self.bind_values(&[variable], &[value], rest),
            Step::Define(variable, value) => {
                let definition = self.initialise(variable, value);
                self.in_order(&[definition, rest])
            }
        })
    }

    pub(super) fn held(&mut self, value: ExprId, steps: &mut Vec<Step>) -> VarId {
        let variable = self.temporary("part");
        steps.push(Step::Bind(variable, value));
        variable
    }

    pub(super) fn match_literal(&mut self, datum: Form, value: ExprId, steps: &mut Vec<Step>) {
        let same = if self.forms.name(datum).is_some() {
            "eq?"
        } else {
            "equal?"
        };
        let datum = self.quotation(datum, self.generated());
        steps.push(Step::Test(self.call_standard(same, &[value, datum])));
    }

    pub(super) fn match_variable(
        &mut self,
        identifier: Form,
        name: Name,
        value: ExprId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        // A name that comes again, as in `(or (a) (a _))`, is the same variable.
        let variable = match matcher.bound.iter().find(|&&(other, ..)| other == name) {
            Some(&(_, binding, variable)) => {
                self.note(identifier, binding, Access::Writes);
                variable
            }
            None => {
                let variable = self.bind_local(identifier, identifier, matcher.scope);
                matcher.bound.extend(
                    self.scopes
                        .get(matcher.scope, name)
                        .map(|binding| (name, binding, variable)),
                );
                variable
            }
        };
        if matcher.matched.contains(&name) {
            let earlier = self.value_of(variable);
            steps.push(Step::Test(self.call_standard("equal?", &[earlier, value])));
        } else {
            matcher.matched.push(name);
            steps.push(Step::Define(variable, value));
        }
    }

    pub(super) fn match_steps(
        &mut self,
        pattern: Form,
        reading: Reading,
        value: ExprId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let shape = self.forms[pattern].shape;
        match shape {
            Shape::Identifier(_)
                if reading == Reading::Pattern && self.forms.spelling(pattern) == "_" => {}
            Shape::Identifier(name) if reading == Reading::Pattern => {
                self.match_variable(pattern, name, value, matcher, steps)
            }
            Shape::Vector(run) => {
                let (items, vector) = (self.forms[run].to_vec(), self.held(value, steps));
                steps.push(Step::Test(self.standard_of("vector?", vector)));
                deeper(|| self.match_vector(&items, reading, vector, matcher, steps));
            }
            Shape::List(..) if reading == Reading::Pattern && matcher.style == Style::Racket => {
                deeper(|| self.match_racket(pattern, value, matcher, steps))
            }
            Shape::List(..) => deeper(|| self.match_list(pattern, reading, value, matcher, steps)),
            _ => self.match_literal(pattern, value, steps),
        }
    }

    pub(super) fn match_vector(
        &mut self,
        items: &[Form],
        reading: Reading,
        vector: VarId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        // With an ellipsis, the elements are matched as a list.
        if items
            .iter()
            .any(|&item| least_repetitions(self.forms.spelling(item)).is_some())
        {
            let pattern = self
                .forms
                .list(items, None, self.context.site, Provenance::Computed);
            let list = self.standard_of("vector->list", vector);
            let reading = match (reading, matcher.style) {
                (Reading::Pattern, Style::Racket) => Reading::Items,
                _ => reading,
            };
            return self.match_pairs(pattern, reading, list, matcher, steps);
        }
        let lengths = [
            self.standard_of("vector-length", vector),
            self.integer(items.len()),
        ];
        steps.push(Step::Test(self.call_standard("=", &lengths)));
        for (position, &item) in items.iter().enumerate() {
            let operands = [self.value_of(vector), self.integer(position)];
            let element = self.call_standard("vector-ref", &operands);
            self.match_steps(item, reading, element, matcher, steps);
        }
    }

    /// Whether the items of a list from `position` on are an operator's pattern, and not more
    /// items.
    fn is_operator(&self, items: &[Form], tail: Option<Form>, reading: Reading) -> bool {
        let head = items.first().map_or("", |&head| self.forms.spelling(head));
        tail.is_none()
            && match (reading, head) {
                (Reading::Quoted, "unquote") | (Reading::Pattern, "quote" | "quasiquote") => {
                    items.len() == 2
                }
                (Reading::Pattern, "and" | "or") => true,
                (Reading::Pattern, "not" | "?" | "$" | "struct") => items.len() > 1,
                (Reading::Pattern, "=") => items.len() == 3,
                _ => false,
            }
    }

    fn match_list(
        &mut self,
        pattern: Form,
        reading: Reading,
        value: ExprId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let (items, tail) = self.forms.dotted(pattern);
        if !self.is_operator(&items, tail, reading) {
            return self.match_pairs(pattern, reading, value, matcher, steps);
        }
        let (operator, mut patterns) = (self.forms.spelling(items[0]), &items[1..]);
        match operator {
            "quote" => return self.match_literal(patterns[0], value, steps),
            "quasiquote" => {
                return self.match_steps(patterns[0], Reading::Quoted, value, matcher, steps);
            }
            "unquote" => {
                return self.match_steps(patterns[0], Reading::Pattern, value, matcher, steps);
            }
            _ => {}
        }
        // The other operators may look at the value more than once.
        let mut subject = self.held(value, steps);
        match operator {
            "or" | "not" => {
                return steps.push(Step::Test(match operator {
                    "or" => self.match_any(patterns, subject, matcher),
                    _ => self.match_none(patterns, subject, matcher),
                }));
            }
            // `($ type pattern ...)` matches the fields of a record by position.
            "$" | "struct" => {
                let descriptor = self.expression(patterns[0], matcher.scope);
                return self.match_record(descriptor, &patterns[1..], subject, matcher, steps);
            }
            // `(? predicate pattern ...)` tests the value, and `(= procedure pattern)` matches the
            // result of a call on it.
            "?" | "=" => {
                let procedure = self.expression(patterns[0], matcher.scope);
                let operand = self.value_of(subject);
                let result = self.call(procedure, &[operand]);
                if operator == "?" {
                    steps.push(Step::Test(result));
                } else {
                    subject = self.held(result, steps);
                }
                patterns = &patterns[1..];
            }
            _ => {}
        }
        // What is left is an `and`: each pattern must match the same subject.
        for &pattern in patterns {
            let value = self.value_of(subject);
            self.match_steps(pattern, reading, value, matcher, steps);
        }
    }

    pub(super) fn match_any(
        &mut self,
        patterns: &[Form],
        subject: VarId,
        matcher: &mut Matcher,
    ) -> ExprId {
        let known = matcher.matched.len();
        let tests: Exprs = (patterns.iter())
            .map(|&pattern| {
                // An alternative that failed has given its names no values to compare with.
                matcher.matched.truncate(known);
                self.match_test(pattern, subject, matcher)
            })
            .collect();
        self.disjunction(&tests)
    }

    pub(super) fn match_none(
        &mut self,
        patterns: &[Form],
        subject: VarId,
        matcher: &mut Matcher,
    ) -> ExprId {
        let known = matcher.matched.len();
        let test = self.match_any(patterns, subject, matcher);
        // It holds only if its patterns fail, so their names have no values.
        matcher.matched.truncate(known);
        self.call_standard("not", &[test])
    }

    pub(super) fn match_record(
        &mut self,
        descriptor: ExprId,
        fields: &[Form],
        subject: VarId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let descriptor = self.held(descriptor, steps);
        let operands = self.values_of(&[subject, descriptor]);
        steps.push(Step::Test(self.call_standard("%record?", &operands)));
        for (position, &field) in fields.iter().enumerate() {
            let operands = [
                self.value_of(subject),
                self.value_of(descriptor),
                self.integer(position),
            ];
            let value = self.call_standard("%record-ref", &operands);
            self.match_steps(field, Reading::Pattern, value, matcher, steps);
        }
    }

    /// Matches the items of a list one by one.
    pub(super) fn match_pairs(
        &mut self,
        pattern: Form,
        reading: Reading,
        mut value: ExprId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let (items, tail) = self.forms.dotted(pattern);
        for (position, &item) in items.iter().enumerate() {
            // `(a . (? b))` is read as `(a ? b)`.
            if position > 0 && self.is_operator(&items[position..], tail, reading) {
                let rest = self.forms.rest(pattern, position);
                return self.match_list(rest, reading, value, matcher, steps);
            }
            if let Some(least) = items
                .get(position + 1)
                .and_then(|&next| least_repetitions(self.forms.spelling(next)))
            {
                let rest = self.forms.rest(pattern, position + 2);
                return self.match_repeated_item(
                    (item, reading.of_item()),
                    (rest, reading),
                    least,
                    value,
                    matcher,
                    steps,
                );
            }
            // `,@pattern` at the end matches all that is left. Elsewhere it is read as
            // `,pattern ...`.
            if reading == Reading::Quoted && self.forms.head_spelling(item) == "unquote-splicing" {
                let inner = self.forms.item(item, 1).unwrap_or(item);
                let rest = self.forms.rest(pattern, position + 1);
                if position + 1 == items.len() && tail.is_none() {
                    return self.match_steps(inner, Reading::Pattern, value, matcher, steps);
                }
                return self.match_repeated_item(
                    (inner, Reading::Pattern),
                    (rest, reading),
                    0,
                    value,
                    matcher,
                    steps,
                );
            }
            let pair = self.held(value, steps);
            steps.push(Step::Test(self.standard_of("pair?", pair)));
            let first = self.standard_of("car", pair);
            self.match_steps(item, reading.of_item(), first, matcher, steps);
            value = self.standard_of("cdr", pair);
        }
        match tail {
            Some(tail) => self.match_steps(tail, reading, value, matcher, steps),
            None => steps.push(Step::Test(self.call_standard("null?", &[value]))),
        }
    }

    /// Whether a list has more than `count` pairs.
    fn is_longer(&mut self, mut list: VarId, count: usize) -> ExprId {
        let mut steps = Vec::new();
        for _ in 0..count {
            steps.push(Step::Test(self.standard_of("pair?", list)));
            let rest = self.standard_of("cdr", list);
            list = self.held(rest, &mut steps);
        }
        let last = self.standard_of("pair?", list);
        self.after_steps(steps, last)
    }

    fn match_repeated_item(
        &mut self,
        (item, reading): (Form, Reading),
        rest: (Form, Reading),
        least: usize,
        value: ExprId,
        matcher: &mut Matcher,
        steps: &mut Vec<Step>,
    ) {
        let whole = self.held(value, steps);
        let (after, tail) = self.forms.dotted(rest.0);
        // `..1` needs one item more than the patterns after it take.
        if least > 0 {
            steps.push(Step::Test(self.is_longer(whole, after.len())));
        }
        // A final `name ...` is the list itself, and needs no loop.
        if reading == Reading::Pattern
            && self.forms.name(item).is_some()
            && after.is_empty()
            && tail.is_none()
        {
            steps.push(Step::Test(self.standard_of("list?", whole)));
            let value = self.value_of(whole);
            return self.match_steps(item, reading, value, matcher, steps);
        }
        // A loop matches items while more are left than the patterns after the ellipsis need. For
        // each variable of the item it gathers the values, in reverse.
        let (name, list) = (self.temporary("repeat"), self.temporary("items"));
        let (mut each, mut each_steps) = (Matcher::new(matcher.scope, matcher.style), Vec::new());
        let first = self.standard_of("car", list);
        self.match_steps(item, reading, first, &mut each, &mut each_steps);
        let elements = each.variables();
        let gathered = self.temporaries("gathered", each.bound.len());
        let mut operands = vec![self.standard_of("cdr", list)];
        for (&element, &earlier) in elements.iter().zip(&gathered) {
            let parts = self.values_of(&[element, earlier]);
            operands.push(self.call_standard("cons", &parts));
        }
        let again = self.call_variable(name, &operands);
        let again = self.after_steps(each_steps, again);
        // Each turn has variables of its own, so they are initialised and never assigned.
        let again = self.declare(&elements, again);

        // When the loop ends, each name gets its list, and the rest of the pattern is matched.
        let mut last_steps = Vec::new();
        for (&bound, &gathered) in each.bound.iter().zip(&gathered) {
            last_steps.push(Step::Define(
                self.rebind_to_list(bound, matcher),
                self.standard_of("reverse", gathered),
            ));
        }
        let (remainder, success) = (self.value_of(list), self.constant(Datum::Boolean(true)));
        self.match_steps(rest.0, rest.1, remainder, matcher, &mut last_steps);
        let more = self.is_longer(list, after.len());
        let done = self.after_steps(last_steps, success);
        let body = self.branch(more, again, done);
        let procedure = self.derived(&[&[list], &gathered[..]].concat(), Arity::Fixed, body);
        let mut operands = vec![self.value_of(whole)];
        operands.extend(gathered.iter().map(|_| self.constant(Datum::Null)));
        steps.push(Step::Test(self.start_loop(name, procedure, &operands)));
    }

    /// After its ellipsis, a name stands for the list of all that it matched.
    fn rebind_to_list(
        &mut self,
        (name, binding, element): (Name, BindingId, VarId),
        matcher: &mut Matcher,
    ) -> VarId {
        let known = matcher
            .bound
            .iter()
            .find(|&&(other, ..)| other == name)
            .map(|&(_, _, variable)| variable);
        let variable = known.unwrap_or_else(|| {
            // The name in the text is the list's, as that is what the clause's body sees.
            let binder = self.program.variables[element].binder.take();
            let variable = self.program.variable(self.program[element].name, binder);
            matcher.bound.push((name, binding, variable));
            variable
        });
        matcher.matched.push(name);
        self.scopes[binding].denotation = Denotation::Variable(variable.into());
        variable
    }
}
