//! Why an arm is dead, in one sentence: only some editors show more than the message.

use expand::{Arm, Kind};
use flow::Fact;
use ir::{Datum, Expr, ExprId, Home, VarId, Variable};
use standard::{Flow, Kinds, Meaning, Model, Primitive};

use crate::Analysis;
use crate::wording::{either, is_vague, with_article};

/// The values that a sentence lists.
const MAX_VALUES: usize = 5;

/// How far to look into a test for the part that decides it, and around it for the value of a
/// variable.
const MAX_DEPTH: usize = 32;

pub(super) struct Reason {
    pub message: String,
    /// The expression whose values it speaks of.
    pub culprit: ExprId,
}

impl Analysis {
    pub(super) fn reason(&self, arm: &Arm) -> Reason {
        let test = self.deciding_part(arm.test);
        // A test with no variable in it goes the same way whatever code is around it.
        let is_general = self.is_made_of(arm.key.unwrap_or(test), |_| false);
        let (reason, culprit, is_general) = match arm.key {
            Some(key) => (self.reason_in_case(arm, key), key, is_general),
            None if self.is_tested_by_a_macro(arm) => (self.reason_in_macro(arm), test, false),
            None if matches!(self.program()[test], Expr::Constant(_)) => {
                (self.reason_in_constant(arm, test), test, true)
            }
            None => match self.reason_in_result(test) {
                Some(reason) => (reason, test, true),
                None => {
                    let (reason, culprit) = self.reason_in_test(test);
                    (reason, culprit, is_general)
                }
            },
        };
        let scope = match self.expansion.kind {
            _ if is_general => "",
            Kind::Program => " in this program",
            Kind::Library => " in this library",
            Kind::Definitions => " in this file",
        };
        Reason {
            message: format!("never runs{scope}: {reason}"),
            culprit,
        }
    }

    /// Whether no part of the test that decides the arm stands in the user's text.
    pub(super) fn is_tested_by_a_macro(&self, arm: &Arm) -> bool {
        arm.key.is_none() && !self.is_in_text(self.deciding_part(arm.test))
    }

    /// Whether the test is made of literals and of top-level variables that are defined as
    /// literals.
    pub(super) fn has_literal_test(&self, arm: &Arm) -> bool {
        let is_flag = |variable: &Variable| {
            variable.home == Home::TopLevel
                && variable
                    .definition
                    .is_some_and(|value| matches!(self.program()[value], Expr::Constant(_)))
        };
        self.is_made_of(
            arm.key.unwrap_or_else(|| self.deciding_part(arm.test)),
            is_flag,
        )
    }

    /// Whether the expression has only literals, standard procedures and variables that are
    /// allowed.
    fn is_made_of(&self, expr: ExprId, is_allowed: impl Fn(&Variable) -> bool) -> bool {
        let program = self.program();
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            match program[expr] {
                Expr::Constant(_) | Expr::Primitive(_) => {}
                Expr::Variable(variable) if is_allowed(&program[variable]) => {}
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
        let is_false = |expr| match program[expr] {
            Expr::Constant(datum) => program[datum] == Datum::Boolean(false),
            _ => false,
        };
        let inner = |&expr: &ExprId| {
            let always = |outcome, parts: [ExprId; 2]| {
                parts
                    .into_iter()
                    .find(|&part| self.outcome(part) == Some(outcome))
            };
            match program[expr] {
                Expr::If {
                    test,
                    consequent,
                    alternative,
                    // This is what `and` becomes, and one false part settles it.
                } if is_false(alternative) => always(false, [test, consequent]),
                Expr::Or { first, rest } => always(true, [first, rest]),
                _ => {
                    let call = self.call(expr).filter(|call| {
                        self.standard_procedure(call.operator)
                            .is_some_and(|row| row.key() == "not")
                    })?;
                    call.operands
                        .first()
                        .copied()
                        .filter(|&operand| self.outcome(operand).is_some())
                }
            }
        };
        // `cond` with `=>` tests a variable of its own, which the user has never seen.
        let seen = |&expr: &ExprId| {
            if self.is_written(expr) {
                None
            } else {
                self.value_given_to(expr)
            }
        };
        // The innermost part that the user can see makes the shortest explanation.
        let parts = std::iter::successors(Some(test), |expr| seen(expr).or_else(|| inner(expr)))
            .take(MAX_DEPTH);
        parts
            .filter(|&part| self.is_in_text(part) && self.outcome(part).is_some())
            .last()
            .unwrap_or(test)
    }

    /// The expression from which a local variable that is never assigned has its value.
    pub(super) fn value_given_to(&self, reference: ExprId) -> Option<ExprId> {
        let program = self.program();
        let Expr::Variable(variable) = program[reference] else {
            return None;
        };
        // Either may hold something other than its first value by now.
        if program[variable].assigned || program[variable].home == Home::TopLevel {
            return None;
        }
        program[variable]
            .definition
            .or_else(|| self.let_value(variable, reference))
    }

    fn let_value(&self, variable: VarId, reference: ExprId) -> Option<ExprId> {
        let program = self.program();
        self.nesting()
            .outwards(reference)
            .take(MAX_DEPTH)
            .find_map(|(_, parent)| {
                let Expr::Let {
                    variables, values, ..
                } = program[parent]
                else {
                    return None;
                };
                Some(
                    program[values][program[variables]
                        .iter()
                        .position(|&bound| bound == variable)?],
                )
            })
    }

    fn reason_in_constant(&self, arm: &Arm, constant: ExprId) -> String {
        let text = self.expr_text(constant);
        let lesson = if Kinds::BOOLEAN.contains(self.facts.value(constant).kinds) {
            ""
        } else {
            ", and only #f is false"
        };
        if constant == arm.test {
            format!("the test is the constant `{text}`{lesson}")
        } else {
            format!("the constant `{text}` decides the test{lesson}")
        }
    }

    /// The reason if what is tested is the result of a standard procedure that never gives `#f`.
    fn reason_in_result(&self, test: ExprId) -> Option<String> {
        let source = self.value_given_to(test).unwrap_or(test);
        let callee = self.standard_procedure(self.call(source)?.operator)?;
        let (name, kinds) = (callee.name(), self.facts.value(source).kinds);
        // The sentence is about every call of the procedure. That `car` gave no `#f` here is not.
        if kinds.intersects(Kinds::BOOLEAN | Kinds::UNSPECIFIED) || !makes_its_result(callee) {
            return None;
        }
        let types = [
            ("list", Kinds::LIST),
            ("number", Kinds::NUMBER),
            ("string", Kinds::STRING),
            ("vector", Kinds::VECTOR),
        ];
        // A pair is among the kinds of a list, but what `cons` makes need not be one.
        let is_pair = name == "cons";
        Some(
            match types
                .iter()
                .find(|(_, all)| all.contains(kinds) && !is_pair)
            {
                Some((word, _)) => format!("`{name}` returns a {word}, and every {word} is true"),
                None => format!("`{name}` never returns #f"),
            },
        )
    }

    fn reason_in_case(&self, arm: &Arm, key: ExprId) -> String {
        // An arm that is taken when its test fails is all the clauses after that test.
        let is_this_clause = arm.taken_when;
        let name = format!("`{}`", self.expr_text(key));
        match (self.listed(self.facts.value(key)), is_this_clause) {
            (Some(values), true) => format!("{name} is always {values}{}", self.here(key)),
            (Some(values), false) => {
                format!(
                    "{name} is always {values}{}, so an earlier clause matches",
                    self.here(key)
                )
            }
            (None, true) => format!("{name} never matches this clause"),
            (None, false) => format!("{name} always matches an earlier clause"),
        }
    }

    /// Whether the user can see the expression: it is a form of theirs, or a variable of theirs
    /// that a macro tests for them.
    fn is_in_text(&self, expr: ExprId) -> bool {
        let span = self.span_of(expr);
        match self.program()[expr] {
            _ if self.is_written(expr) => true,
            Expr::Variable(variable) => self.program()[variable]
                .binder
                .is_some_and(|binder| span.contains(binder)),
            _ => self.is_form(expr),
        }
    }

    fn reason_in_macro(&self, arm: &Arm) -> String {
        match self
            .form(self.span_of(arm.test))
            .and_then(|form| form.head())
        {
            Some(head) => format!("no value that gets to this `{head}` takes this branch"),
            None => "no value that gets here takes this branch".to_owned(),
        }
    }

    /// The reason, and the expression whose values it speaks of.
    fn reason_in_test(&self, test: ExprId) -> (String, ExprId) {
        let (text, value) = (self.expr_text(test), self.facts.value(test));
        let reason = match self.listed(value) {
            Some(values) if Kinds::BOOLEAN.contains(value.kinds) => {
                format!("`{text}` is always {values}{}", self.here(test))
            }
            Some(values) => format!(
                "`{text}` is always {values}{}, and only #f is false",
                self.here(test)
            ),
            None => format!("`{text}` is never #f{}", self.here(test)),
        };
        let model = self.call(test).and_then(|call| {
            match self.standard_procedure(call.operator)?.meaning() {
                Meaning::FirstOrder(
                    model @ (Model::Test { .. } | Model::Same(_) | Model::Compare(_)),
                ) => Some((model, call.operands)),
                _ => None,
            }
        });
        let Some((model, operands)) = model else {
            return (reason, test);
        };
        let is_variable = |operand: &ExprId| !matches!(self.program()[*operand], Expr::Constant(_));
        // A constant operand already shows its value in the text of the test.
        let examined: Vec<ExprId> = operands.iter().copied().filter(is_variable).collect();
        let cause = |&operand: &ExprId, verb: &str| {
            Some(format!(
                "`{}` {verb} {}{}",
                self.expr_text(operand),
                self.listed(self.facts.value(operand))?,
                self.here(operand)
            ))
        };
        let fuller = match (model, &examined[..]) {
            // That `(char? c)` is true because `c` is a character need not be said twice.
            (Model::Test { .. }, [operand])
                if value.kinds == Kinds::TRUE
                    && self.facts.value(*operand).constants.is_empty() =>
            {
                cause(operand, "is always")
            }
            (_, [only]) => cause(only, "is").map(|cause| format!("{reason}, as {cause}")),
            (_, [left, right]) => cause(left, "is")
                .zip(cause(right, "is"))
                .map(|(left, right)| format!("{reason}, as {left} and {right}")),
            _ => None,
        };
        (
            fuller.unwrap_or(reason),
            examined.first().copied().unwrap_or(test),
        )
    }

    /// A word of warning, if the expression is a variable that has other values elsewhere.
    pub(super) fn here(&self, expr: ExprId) -> &'static str {
        let Expr::Variable(variable) = self.program()[expr] else {
            return "";
        };
        let (here, anywhere) = (self.facts.value(expr), self.facts.variable(variable));
        if (here.kinds, &here.constants) == (anywhere.kinds, &anywhere.constants) {
            ""
        } else {
            " here"
        }
    }

    /// `'red or 'green`, `a string`; or `None` if there are too many values to list.
    pub(super) fn listed(&self, value: &Fact) -> Option<String> {
        let mut words = self.data_words(value);
        words.extend(
            value
                .kinds
                .contains(Kinds::PROCEDURE)
                .then(|| "procedure".to_owned()),
        );
        let words: Vec<String> = words.iter().map(|word| with_article(word)).collect();
        (!is_vague(value.unknown) && (1..=MAX_VALUES).contains(&words.len()))
            .then(|| either(&words))
    }
}

/// Whether a standard procedure builds its result, and does not pass on something that it was
/// given.
fn makes_its_result(primitive: Primitive) -> bool {
    match primitive.meaning() {
        Meaning::FirstOrder(Model::Flow(flow)) => {
            matches!(
                flow,
                Flow::Some(_)
                    | Flow::Arithmetic
                    | Flow::New(..)
                    | Flow::ListOf(..)
                    | Flow::VectorOf(_)
            )
        }
        Meaning::FirstOrder(model) => matches!(model, Model::List | Model::Vector),
        _ => matches!(
            primitive.name(),
            "map" | "vector-map" | "string-map" | "filter" | "filter-map" | "remove"
        ),
    }
}
