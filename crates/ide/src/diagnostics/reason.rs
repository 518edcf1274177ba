//! Why an arm is dead, in one sentence: only some editors show more than the message.

use expand::{Arm, Kind};
use flow::Fact;
use ir::{Datum, Expr, ExprId, Home, VarId};
use standard::{Flow, Kinds, Meaning, Model, Primitive};

use crate::Analysis;
use crate::wording::{either, is_vague, with_article};

/// The values that a sentence lists.
const MAX_VALUES: usize = 5;

/// How far to look into a test for the part that decides it.
const MAX_DEPTH: usize = 32;

pub(super) struct Reason {
    pub message: String,
    /// The expression whose values it speaks of.
    pub culprit: ExprId,
}

impl Analysis {
    pub(super) fn reason(&self, arm: &Arm) -> Reason {
        let scope = match self.expansion.kind {
            Kind::Program => "in this program",
            Kind::Library => "in this library",
            Kind::Definitions => "in this file",
        };
        let test = self.deciding_part(arm.test);
        if arm.key.is_none()
            && self.is_in_text(test)
            && let Some(reason) = self.reason_for_any_caller(test)
        {
            return Reason { message: format!("never runs: {reason}"), culprit: test };
        }
        let (reason, culprit) = match arm.key {
            Some(key) => (self.reason_in_case(key, arm.taken_when), key),
            None if !self.is_in_text(test) => (self.reason_in_macro(arm), test),
            None => self.reason_in_test(test),
        };
        Reason { message: format!("never runs {scope}: {reason}"), culprit }
    }

    /// Whether the test is made of literals and of top-level variables that are defined as literals.
    pub(super) fn has_literal_test(&self, arm: &Arm) -> bool {
        let program = self.program();
        let mut pending = vec![arm.key.unwrap_or_else(|| self.deciding_part(arm.test))];
        while let Some(expr) = pending.pop() {
            match program[expr] {
                Expr::Constant(_) | Expr::Primitive(_) => {}
                Expr::Variable(variable) if program[variable].home == Home::TopLevel => {
                    if !program[variable]
                        .definition
                        .is_some_and(|value| matches!(program[value], Expr::Constant(_)))
                    {
                        return false;
                    }
                }
                Expr::Call(_) | Expr::If { .. } | Expr::Or { .. } => {
                    program.each_child(expr, |part| pending.push(part))
                }
                _ => return false,
            }
        }
        true
    }

    /// The part of a `not`, `and` or `or` that settles it alone.
    fn deciding_part(&self, test: ExprId) -> ExprId {
        let program = self.program();
        let is_false =
            |expr| matches!(program[expr], Expr::Constant(datum) if program[datum] == Datum::Boolean(false));
        let inner = |&expr: &ExprId| {
            let always = |outcome, parts: [ExprId; 2]| {
                parts.into_iter().find(|&part| self.outcome(part) == Some(outcome))
            };
            match program[expr] {
                Expr::If { test, consequent, alternative } if is_false(alternative) => {
                    always(false, [test, consequent])
                }
                Expr::Or { first, rest } => always(true, [first, rest]),
                _ => {
                    let call = self.call(expr).filter(|call| {
                        self.standard_procedure(call.operator).is_some_and(|row| row.key() == "not")
                    })?;
                    call.operands.first().copied().filter(|&operand| self.outcome(operand).is_some())
                }
            }
        };
        // `cond` with `=>` tests a variable of its own, which the user has never seen.
        let seen = |&expr: &ExprId| if self.is_written(expr) { None } else { self.value_given_to(expr) };
        let parts =
            std::iter::successors(Some(test), |expr| seen(expr).or_else(|| inner(expr))).take(MAX_DEPTH);
        parts.filter(|&part| self.is_in_text(part) && self.outcome(part).is_some()).last().unwrap_or(test)
    }

    /// The expression from which a local variable that is never assigned has its value.
    fn value_given_to(&self, reference: ExprId) -> Option<ExprId> {
        let program = self.program();
        let Expr::Variable(variable) = program[reference] else { return None };
        if program[variable].assigned || program[variable].home == Home::TopLevel {
            return None;
        }
        program[variable].definition.or_else(|| self.let_value(variable, reference))
    }

    fn let_value(&self, variable: VarId, reference: ExprId) -> Option<ExprId> {
        let program = self.program();
        self.nesting().outwards(reference).find_map(|(_, parent)| {
            let Expr::Let { variables, values, .. } = program[parent] else { return None };
            Some(program[values][program[variables].iter().position(|&bound| bound == variable)?])
        })
    }

    /// A reason that does not depend on what flows here.
    fn reason_for_any_caller(&self, test: ExprId) -> Option<String> {
        let value = self.facts.value(test);
        if let Expr::Constant(_) = self.program()[test] {
            return Some(self.is_always("the test", value, true));
        }
        let source = self.value_given_to(test).unwrap_or(test);
        let callee = self.standard_procedure(self.call(source)?.operator)?;
        let (name, kinds) = (callee.name(), self.facts.value(source).kinds);
        if kinds.intersects(Kinds::BOOLEAN | Kinds::UNSPECIFIED) || !makes_its_result(callee) {
            return None;
        }
        let types = [
            ("list", Kinds::LIST),
            ("number", Kinds::NUMBER),
            ("string", Kinds::STRING),
            ("vector", Kinds::VECTOR),
        ];
        let is_pair = name == "cons";
        Some(match types.iter().find(|(_, all)| all.contains(kinds) && !is_pair) {
            Some((word, _)) => format!("`{name}` returns a {word}, and every {word} is true"),
            None => format!("`{name}` never returns #f"),
        })
    }

    fn reason_in_case(&self, key: ExprId, is_this_clause: bool) -> String {
        let name = format!("`{}`", self.expr_text(key));
        match (self.listed(self.facts.value(key)), is_this_clause) {
            (Some(values), true) => format!("{name} is always {values}"),
            (Some(values), false) => format!("{name} is always {values}, so an earlier clause matches"),
            (None, true) => format!("{name} never matches this clause"),
            (None, false) => format!("{name} always matches an earlier clause"),
        }
    }

    /// Whether the user can see the expression: it is a form of theirs, or a variable of theirs that a
    /// macro tests for them.
    fn is_in_text(&self, expr: ExprId) -> bool {
        let span = self.span_of(expr);
        match self.program()[expr] {
            _ if self.is_written(expr) => true,
            Expr::Variable(variable) => {
                self.program()[variable].binder.is_some_and(|binder| span.contains(binder))
            }
            _ => self.index().forms.contains(&(span, expr)),
        }
    }

    fn reason_in_macro(&self, arm: &Arm) -> String {
        match self.form(self.span_of(arm.test)).and_then(|form| form.head()) {
            Some(head) => format!("no value that gets to this `{head}` takes this branch"),
            None => "no value that gets here takes this branch".to_owned(),
        }
    }

    /// The reason, and the expression whose values it speaks of.
    fn reason_in_test(&self, test: ExprId) -> (String, ExprId) {
        let reason = self.is_always(&format!("`{}`", self.expr_text(test)), self.facts.value(test), false);
        let examines = |operator| {
            let meaning = self.standard_procedure(operator).map(|row| row.meaning());
            matches!(
                meaning,
                Some(Meaning::FirstOrder(Model::Test { .. } | Model::Same(_) | Model::Compare(_)))
            )
        };
        let operands =
            self.call(test).filter(|call| examines(call.operator)).map_or(&[][..], |call| call.operands);
        let examined: Vec<ExprId> = operands
            .iter()
            .copied()
            .filter(|&operand| !matches!(self.program()[operand], Expr::Constant(_)))
            .collect();
        let cause = |&operand: &ExprId| {
            Some(format!("`{}` is {}", self.expr_text(operand), self.listed(self.facts.value(operand))?))
        };
        match examined.iter().map(cause).collect::<Option<Vec<String>>>() {
            Some(causes) if (1..=2).contains(&causes.len()) => {
                (format!("{reason}, as {}", causes.join(" and ")), examined[0])
            }
            _ => (reason, examined.first().copied().unwrap_or(test)),
        }
    }

    fn is_always(&self, subject: &str, value: &Fact, is_literal: bool) -> String {
        match self.listed(value) {
            Some(values) if Kinds::BOOLEAN.contains(value.kinds) => format!("{subject} is always {values}"),
            _ if is_literal => format!("{subject} is a constant other than #f, and so is true"),
            Some(values) => format!("{subject} is always {values}, and only #f is false"),
            None => format!("{subject} is never #f"),
        }
    }

    /// `'red or 'green`, `a string`; or `None` if there are too many values to list.
    pub(super) fn listed(&self, value: &Fact) -> Option<String> {
        let mut words = self.data_words(value);
        words.extend(value.kinds.contains(Kinds::PROCEDURE).then(|| "procedure".to_owned()));
        let words: Vec<String> = words.iter().map(|word| with_article(word)).collect();
        (!is_vague(value.unknown) && (1..=MAX_VALUES).contains(&words.len())).then(|| either(&words))
    }
}

/// Whether a standard procedure builds its result, and does not pass on something that it was given.
fn makes_its_result(primitive: Primitive) -> bool {
    match primitive.meaning() {
        Meaning::FirstOrder(Model::Flow(flow)) => {
            matches!(
                flow,
                Flow::Some(_) | Flow::Arithmetic | Flow::New(..) | Flow::ListOf(..) | Flow::VectorOf(_)
            )
        }
        Meaning::FirstOrder(model) => matches!(model, Model::List | Model::Vector),
        _ => matches!(
            primitive.name(),
            "map" | "vector-map" | "string-map" | "filter" | "filter-map" | "remove"
        ),
    }
}
