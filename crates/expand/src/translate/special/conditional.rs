//! `if`, `cond`, `case`, `and`, `or` and their kin.

use ir::{Datum, Expr, ExprId, VarId};
use smallvec::SmallVec;

use crate::form::{Form, Items, Parsed, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::profile::Ways;
use crate::store::ArmId;
use crate::translate::Expander;
use crate::translate::arms::Condition;
use crate::translate::emit::{Arity, Exprs};

/// A clause of `cond` or `case`, with its parts expanded.
struct Clause {
    test: ExprId,
    /// `None` if the value of the test is the result.
    consequent: Option<ExprId>,
    /// A variable that the test and the consequent share, and its value.
    shared: Option<(VarId, ExprId)>,
    /// The arm that the later clauses make up.
    rest: Option<ArmId>,
}

/// A clause as written, and its items.
type Written = (Form, Items);

impl Expander<'_> {
    pub(crate) fn conditional(
        &mut self,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        if !matches!(operands.len(), 2 | 3) {
            return malformed(form, "");
        }
        let test = self.expression(operands[0], scope);
        // `(if #f #f)` is the idiom for an unspecified value, and has no arm to grey out.
        let is_false = |part| self.forms.boolean(part) == Some(false);
        let means_nothing = matches!(*operands, [test, only] if is_false(test) && is_false(only));
        let [consequent, alternative] =
            [(1, true), (2, false)].map(|(position, outcome)| match operands.get(position) {
                Some(&arm) if means_nothing => self.expression(arm, scope),
                Some(&arm) => self.arm(form, &[arm], Condition::new(test, outcome), |this| {
                    this.expression(arm, scope)
                }),
                None => self.unspecified(),
            });
        Ok(self.program.add(
            Expr::If {
                test,
                consequent,
                alternative,
            },
            self.origin(form),
        ))
    }

    /// `when` and `unless`.
    pub(crate) fn one_armed(
        &mut self,
        form: Form,
        outcome: bool,
        test: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> ExprId {
        // `(when #f #f)` is another way to write `(if #f #f)`.
        let is_false = |part| self.forms.boolean(part) == Some(false);
        let means_nothing = matches!(*body, [only] if is_false(test) && is_false(only));
        let test = self.expression(test, scope);
        let taken = if means_nothing {
            self.arm_body(body, scope)
        } else {
            self.arm(form, body, Condition::new(test, outcome), |this| {
                this.arm_body(body, scope)
            })
        };
        let skipped = self.unspecified();
        let (consequent, alternative) = if outcome {
            (taken, skipped)
        } else {
            (skipped, taken)
        };
        self.program.add(
            Expr::If {
                test,
                consequent,
                alternative,
            },
            self.origin(form),
        )
    }

    /// `and` and `or`, which go on while each operand has this outcome.
    pub(crate) fn connective(
        &mut self,
        form: Form,
        outcome: bool,
        operands: &[Form],
        scope: ScopeId,
    ) -> ExprId {
        let Some((&last, others)) = operands.split_last() else {
            return self.constant(Datum::Boolean(outcome));
        };
        let mut tests = SmallVec::<[_; 4]>::new();
        for (position, &operand) in others.iter().enumerate() {
            let test = self.expression(operand, scope);
            // All the operands after this one run only on this outcome, so together they are an
            // arm.
            let later = &operands[position + 1..];
            let arm = self.open_arm(form, later, Condition::new(test, outcome));
            tests.push((test, arm));
        }
        let last = self.expression(last, scope);
        tests.into_iter().rfold(last, |rest, (test, arm)| {
            self.close_arm(arm, rest);
            if outcome {
                self.conjunction(&[test, rest])
            } else {
                self.disjunction(&[test, rest])
            }
        })
    }

    /// The clauses, and apart from them a final `else` clause.
    fn clauses(
        &mut self,
        clauses: &[Form],
        scope: ScopeId,
    ) -> Parsed<(Vec<Written>, Option<Written>)> {
        let mut tested = Vec::with_capacity(clauses.len());
        for (position, &clause) in clauses.iter().enumerate() {
            match self.forms.items(clause).filter(|items| !items.is_empty()) {
                Some(items) if position + 1 == clauses.len() && self.is_else(items[0], scope) => {
                    return Ok((tested, Some((clause, items))));
                }
                Some(items) => tested.push((clause, items)),
                None => self.object(clause, "a clause is a list that starts with its test")?,
            }
        }
        Ok((tested, None))
    }

    /// Some systems allow clauses after `else`, which is then a test that is always true.
    fn is_else(&mut self, form: Form, scope: ScopeId) -> bool {
        let is_else = self.is_auxiliary(form, scope, Keyword::Else);
        if is_else {
            self.note_name(form, scope);
        }
        is_else
    }

    /// The receiver in `=> receiver`.
    fn receiver(&mut self, body: &[Form], scope: ScopeId) -> Option<Form> {
        let &[arrow, receiver] = body else {
            return None;
        };
        self.is_auxiliary(arrow, scope, Keyword::Arrow).then(|| {
            self.note_name(arrow, scope);
            receiver
        })
    }

    fn receive_value(&mut self, receiver: Form, value: VarId, scope: ScopeId) -> ExprId {
        let (operator, operand) = (self.expression(receiver, scope), self.value_of(value));
        self.call(operator, &[operand])
    }

    /// Opens the arm that is made of the clauses after one.
    fn later_clauses(
        &mut self,
        form: Form,
        later: &[Written],
        default: Option<&Written>,
        condition: Condition,
    ) -> Option<ArmId> {
        match (later, default) {
            // Only `else` is left, and the arm is its body.
            ([], Some((clause, items))) => self.open_arm(*clause, &items[1..], condition),
            _ => {
                let (first, _) = later.first()?;
                let (last, _) = default.or(later.last())?;
                self.open_arm(form, &[*first, *last], condition)
            }
        }
    }

    fn chain(
        &mut self,
        clauses: Vec<Clause>,
        last: ExprId,
        default: Option<(ExprId, Form)>,
    ) -> ExprId {
        let count = clauses.len();
        clauses
            .into_iter()
            .enumerate()
            .rfold(last, |rest, (position, clause)| {
                self.close_arm(clause.rest, rest);
                // After the last test, the `else` clause is the whole arm and not its end.
                if position + 1 < count {
                    self.set_default(clause.rest, default);
                }
                let choice = match clause.consequent {
                    Some(consequent) => self.branch(clause.test, consequent, rest),
                    // `(cond (test) ...)` gives the value of the test.
                    None => self.disjunction(&[clause.test, rest]),
                };
                clause.shared.map_or(choice, |(variable, value)| {
                    self.bind_values(&[variable], &[value], choice)
                })
            })
    }

    pub(crate) fn cond(
        &mut self,
        form: Form,
        clauses: &[Form],
        scope: ScopeId,
        otherwise: impl FnOnce(&mut Self) -> ExprId,
    ) -> Parsed<ExprId> {
        let (tested, default) = self.clauses(clauses, scope)?;
        let mut expanded = Vec::with_capacity(tested.len());
        for (position, (whole, items)) in tested.iter().enumerate() {
            let mut clause = self.cond_clause(*whole, items, scope);
            let condition = Condition::new(clause.test, false);
            clause.rest =
                self.later_clauses(form, &tested[position + 1..], default.as_ref(), condition);
            expanded.push(clause);
        }
        let last = match &default {
            Some((_, items)) => self.arm_body(&items[1..], scope),
            None => otherwise(self),
        };
        Ok(self.chain(
            expanded,
            last,
            default.and(tested.last()).map(|before| (last, before.0)),
        ))
    }

    fn cond_clause(&mut self, whole: Form, items: &[Form], scope: ScopeId) -> Clause {
        let value = if self.is_else(items[0], scope) {
            self.conjunction(&[])
        } else {
            self.expression(items[0], scope)
        };
        let body = &items[1..];
        // `(test => receiver)` is `(let ((t test)) (if t (receiver t) ...))`.
        if let Some(receiver) = self.receiver(body, scope) {
            let variable = self.temporary("test");
            let test = self.value_of(variable);
            let consequent = self.arm(whole, &[receiver], Condition::new(test, true), |this| {
                this.receive_value(receiver, variable, scope)
            });
            return Clause {
                test,
                consequent: Some(consequent),
                shared: Some((variable, value)),
                rest: None,
            };
        }
        // SRFI 61: `(generator guard => receiver)`.
        if let Some(receiver) = body.get(1..).and_then(|rest| self.receiver(rest, scope)) {
            let variable = self.temporary("values");
            let producer = self.derived(&[], Arity::Fixed, value);
            let list = self.standard("list");
            let values = self.call_standard("call-with-values", &[producer, list]);
            let [test, consequent] = [body[0], receiver].map(|procedure| {
                let operands = [self.expression(procedure, scope), self.value_of(variable)];
                self.call_standard("apply", &operands)
            });
            return Clause {
                test,
                consequent: Some(consequent),
                shared: Some((variable, values)),
                rest: None,
            };
        }
        let consequent = (!body.is_empty()).then(|| {
            self.arm(whole, body, Condition::new(value, true), |this| {
                this.arm_body(body, scope)
            })
        });
        Clause {
            test: value,
            consequent,
            shared: None,
            rest: None,
        }
    }

    pub(crate) fn case(
        &mut self,
        form: Form,
        key: Form,
        clauses: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let (tested, default) = self.clauses(clauses, scope)?;
        let is_list =
            |data: Form| self.forms.items(data).is_some() || self.forms.spelling(data) == "else";
        // Chez Scheme allows a lone datum in place of the list.
        if let Some((_, items)) = tested.iter().find(|(_, items)| !is_list(items[0]))
            && !self.has(Ways::LOOSE_CASE)
        {
            self.object(items[0], "a clause of `case` starts with a list of data")?;
        }
        let key = self.expression(key, scope);
        // Testing the user's own variable lets the analysis narrow it. Only a receiver can run
        // between a test and a use of the key, so it is kept apart where there is one.
        let has_receiver = tested.iter().chain(&default).any(|(_, items)| {
            items
                .get(1)
                .is_some_and(|&arrow| self.is_auxiliary(arrow, scope, Keyword::Arrow))
        });
        let own = match self.program[key] {
            Expr::Variable(variable) if !has_receiver => Some(variable),
            _ => None,
        };
        let variable = own.unwrap_or_else(|| self.temporary("key"));
        let consequent = |this: &mut Self, body: &[Form]| match this.receiver(body, scope) {
            Some(receiver) => this.receive_value(receiver, variable, scope),
            None => this.arm_body(body, scope),
        };
        let mut expanded = Vec::with_capacity(tested.len());
        for (position, (whole, items)) in tested.iter().enumerate() {
            let test = if self.is_else(items[0], scope) {
                self.conjunction(&[])
            } else {
                self.is_among(variable, items[0])
            };
            let condition = |taken_when| Condition {
                test,
                taken_when,
                key: Some(key),
            };
            let body = self.arm(*whole, &items[1..], condition(true), |this| {
                consequent(this, &items[1..])
            });
            let rest = self.later_clauses(
                form,
                &tested[position + 1..],
                default.as_ref(),
                condition(false),
            );
            expanded.push(Clause {
                test,
                consequent: Some(body),
                shared: None,
                rest,
            });
        }
        let last = consequent(self, default.as_ref().map_or(&[], |(_, items)| &items[1..]));
        let chain = self.chain(
            expanded,
            last,
            default.and(tested.last()).map(|before| (last, before.0)),
        );
        Ok(match own {
            // The key stays in the code, as the arms and the index refer to it.
            Some(_) => self.in_order(&[key, chain]),
            None => self.bind_values(&[variable], &[key], chain),
        })
    }

    fn is_among(&mut self, key: VarId, data: Form) -> ExprId {
        let data = self
            .forms
            .items(data)
            .unwrap_or_else(|| Items::from_slice(&[data]));
        // In Chez Scheme and Racket, `case` compares strings, lists and vectors by their contents.
        let by_contents = self.has(Ways::LOOSE_CASE);
        // `(or (eqv? key 'datum) ...)`
        let tests: Exprs = (data.iter())
            .map(|&datum| {
                let has_contents = self.forms.string(datum).is_some()
                    || self.forms.descendants(datum).into_iter().nth(1).is_some();
                let same = if by_contents && has_contents {
                    "equal?"
                } else {
                    "eqv?"
                };
                let operands = [self.value_of(key), self.quotation(datum, self.generated())];
                self.call_standard(same, &operands)
            })
            .collect();
        self.disjunction(&tests)
    }

    pub(crate) fn and_let(
        &mut self,
        form: Form,
        claws: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let mut parsed = Vec::new();
        // SRFI 2: a claw is `name`, `(expression)` or `(name expression)`.
        for claw in self
            .forms
            .list_of(claws, "the first operand is a list of bindings and tests")?
        {
            match self.forms.items(claw).as_deref() {
                None => parsed.push((claw, None, claw)),
                Some(&[test]) => parsed.push((claw, None, test)),
                Some(&[name, value]) if self.forms.name(name).is_some() => {
                    parsed.push((claw, Some(name), value))
                }
                Some(_) => self.object(
                    claw,
                    "expected `(name expression)`, `(expression)` or a name",
                )?,
            }
        }
        let inner = self.scope_of(form, scope);
        let mut steps = Vec::new();
        for (claw, name, value) in parsed {
            let value = self.expression(value, inner);
            self.scopes.start_at(inner, self.forms[claw].span.end);
            steps.push((name.map(|name| self.bind_local(name, claw, inner)), value));
        }
        // With no body, the value is that of the last claw, or `#t` if there is none.
        let last = match steps.pop_if(|_| body.is_empty()) {
            Some((variable, value)) => variable.map_or(value, |variable| {
                let result = self.value_of(variable);
                self.bind_values(&[variable], &[value], result)
            }),
            None if body.is_empty() => self.constant(Datum::Boolean(true)),
            None => self.body(body, inner),
        };
        Ok(steps.into_iter().rfold(last, |rest, (variable, value)| {
            let Some(variable) = variable else {
                return self.conjunction(&[value, rest]);
            };
            let test = self.value_of(variable);
            let guarded = self.conjunction(&[test, rest]);
            self.bind_values(&[variable], &[value], guarded)
        }))
    }

    pub(crate) fn assertion(&mut self, test: Form, irritants: &[Form], scope: ScopeId) -> ExprId {
        let test = self.expression(test, scope);
        let irritants = self.expressions(irritants, scope);
        let failure = self.raise("assertion failed", &irritants);
        // As in R6RS, an assertion that holds gives the value of its test.
        self.disjunction(&[test, failure])
    }
}
