//! Whether one call fails for every value that reaches it, and why.

use flow::{Fact, Procedure};
use ir::{Clause, Datum, Expr, ExprId, LambdaId, Role, Symbol};
use standard::{Kinds, Meaning, Model, Primitive};

use super::Code;
use crate::Analysis;
use crate::analysis::Call;
use crate::wording::{either, kind_words, record_text, with_article};

/// The words before the count in a report on the operands that a call is written with.
pub(super) const THIS_CALL_GIVES: &str = "this call gives";

/// Kinds that prove nothing: a system may put any value for the first two, and the last has objects
/// that it treats as procedures, ports or vectors.
const UNDECIDED: Kinds = Kinds::UNSPECIFIED.union(Kinds::VALUES).union(Kinds::OTHER);

/// Whether the value may be of any of those kinds.
pub(super) fn is_undecided(value: &Fact) -> bool {
    // The other objects that come with all the data of `read` are only data too.
    let is_read = value.kinds.contains(Kinds::BOX | Kinds::KEYWORD) && value.unknown.is_empty();
    let kinds = if is_read {
        value.kinds - Kinds::OTHER
    } else {
        value.kinds
    };
    kinds.intersects(UNDECIDED)
}

pub(super) struct Failure {
    pub code: Code,
    pub message: String,
    /// The operator or operand whose values are wrong.
    pub culprit: ExprId,
}

/// How many arguments a procedure takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arity {
    least: usize,
    /// `None` if there is no bound.
    most: Option<usize>,
}

impl Arity {
    const ANY: Arity = Arity {
        least: 0,
        most: None,
    };
}

/// A record type, as the call that makes it shows it.
struct DeclaredRecord {
    name: Symbol,
    may_have_parent: bool,
}

impl Analysis {
    pub(super) fn failure(&self, call: Call) -> Option<Failure> {
        // Racket's keyword arguments are none of those that a procedure's arity counts.
        if call
            .operands
            .iter()
            .any(|&operand| self.starts_keywords(operand))
        {
            return None;
        }
        let operator = self.facts.value(call.operator);
        // An unknown procedure may accept anything.
        if is_undecided(operator) || operator.unknown.contains(Kinds::PROCEDURE) {
            return None;
        }
        if !operator.kinds.contains(Kinds::PROCEDURE) {
            let message = match self.listed(operator) {
                Some(_) => format!(
                    "{}, which is not a procedure",
                    self.what_it_is(call.operator)
                ),
                None => format!(
                    "`{}` is never a procedure{}",
                    self.expr_text(call.operator),
                    self.here(call.operator)
                ),
            };
            return Some(Failure {
                code: Code::NotAProcedure,
                message,
                culprit: call.operator,
            });
        }
        let mut first: Option<Failure> = None;
        for &procedure in &operator.procedures {
            if self.accepts(procedure, call.operands.len()) {
                // One callee that may succeed is enough to clear the call.
                let failure = self.wrong_argument(procedure, call)?;
                first.get_or_insert(failure);
            }
        }
        // No failure so far means that no callee takes this many arguments.
        first.or_else(|| self.wrong_arity(call.operator, call.operands.len(), THIS_CALL_GIVES))
    }

    pub(super) fn starts_keywords(&self, operand: ExprId) -> bool {
        let Expr::Constant(datum) = self.program()[operand] else {
            return false;
        };
        matches!(self.program()[datum], Datum::Keyword(name) if name.as_str() == expand::KEYWORDS_FOLLOW)
    }

    fn arities(&self, procedure: Procedure) -> Vec<Arity> {
        match procedure {
            Procedure::Lambda(lambda) => self.program()[lambda]
                .clauses
                .iter()
                .map(|clause| self.clause_arity(clause))
                .collect(),
            Procedure::Standard(primitive) => {
                vec![primitive.signature().map_or(Arity::ANY, |signature| Arity {
                    least: signature.required,
                    most: (!signature.rest).then_some(signature.parameters.len()),
                })]
            }
            Procedure::Made { .. } => vec![Arity::ANY],
        }
    }

    pub(super) fn accepts(&self, procedure: Procedure, count: usize) -> bool {
        match procedure {
            Procedure::Standard(primitive) => primitive
                .signature()
                .is_none_or(|signature| signature.accepts(count)),
            Procedure::Lambda(lambda) => self.program()[lambda].clauses.iter().any(|clause| {
                let Arity { least, most } = self.clause_arity(clause);
                least <= count && most.is_none_or(|most| count <= most)
            }),
            // What a continuation or a parameter object takes is not known.
            Procedure::Made { .. } => true,
        }
    }

    fn clause_arity(&self, clause: &Clause) -> Arity {
        let count = self.program()[clause.parameters].len();
        Arity {
            // The rest parameter is the last of them, and needs no argument.
            least: count - usize::from(clause.rest),
            most: (!clause.rest).then_some(count),
        }
    }

    /// If no value of the expression takes that many arguments.
    pub(super) fn wrong_arity(&self, callee: ExprId, count: usize, giver: &str) -> Option<Failure> {
        let value = self.facts.value(callee);
        let is_unsure = is_undecided(value) || value.unknown.contains(Kinds::PROCEDURE);
        if is_unsure
            || value
                .procedures
                .iter()
                .any(|&procedure| self.accepts(procedure, count))
        {
            return None;
        }
        let text = self.expr_text(callee);
        let subject = match value.procedures[..] {
            // With no procedure at all, the fault is not one of arity.
            [] => return None,
            [only] if self.usages(only).len() > 1 => format!("`{text}` takes"),
            [only]
                if self.procedure_name(only) == text
                    || matches!(self.program()[callee], Expr::Lambda(_)) =>
            {
                format!("`{}` takes", self.usage_text(only))
            }
            [only] => format!("`{text}` is `{}`, which takes", self.usage_text(only)),
            _ => format!("the procedures that `{text}` can be take"),
        };
        let arities = value
            .procedures
            .iter()
            .flat_map(|&procedure| self.arities(procedure));
        let message = format!(
            "{subject} {}, but {giver} {count}",
            arity_text(arities.collect())
        );
        Some(Failure {
            code: Code::WrongArity,
            message,
            culprit: callee,
        })
    }

    fn wrong_argument(&self, procedure: Procedure, call: Call) -> Option<Failure> {
        let operands = call.operands;
        match procedure {
            Procedure::Standard(primitive) => self
                .wrong_standard_argument(primitive, operands)
                .or_else(|| self.wrong_callback(primitive, operands))
                .or_else(|| self.wrong_shape(primitive, call)),
            Procedure::Lambda(lambda) if self.program()[lambda].role == Role::Record => {
                self.wrong_record(lambda, *operands.first()?)
            }
            // What a user's procedure needs shows up at the calls in its body.
            _ => None,
        }
    }

    fn wrong_standard_argument(
        &self,
        primitive: Primitive,
        operands: &[ExprId],
    ) -> Option<Failure> {
        operands
            .iter()
            .enumerate()
            .find_map(|(position, &operand)| {
                let wanted = primitive.wanted(position, operands.len())?;
                let value = self.facts.value(operand);
                if value.kinds.intersects(wanted) || is_undecided(value) {
                    return None;
                }
                let place = if operands.len() > 1 {
                    format!(" as argument {}", position + 1)
                } else {
                    String::new()
                };
                Some(self.wrong_type(
                    primitive.name(),
                    &format!("{}{place}", any_of(wanted)),
                    operand,
                ))
            })
    }

    /// A procedure that a standard one is certain to call, with a number of arguments that it does
    /// not take.
    fn wrong_callback(&self, primitive: Primitive, operands: &[ExprId]) -> Option<Failure> {
        let lists = operands.get(1..)?;
        // Mapping over an empty list never calls the procedure, whatever it takes.
        let are_filled = lists
            .iter()
            .all(|&list| self.facts.value(list).kinds == Kinds::PAIR);
        let is_mapping = matches!(primitive.name(), "map" | "for-each") && are_filled;
        let (position, count) = match primitive.name() {
            _ if is_mapping => (0, lists.len()),
            "call-with-current-continuation" | "call/cc" => (0, 1),
            "call-with-values" => (0, 0),
            // The second operand of each is the thunk that does the work.
            "dynamic-wind" | "with-exception-handler" => (1, 0),
            _ => return None,
        };
        let callback = *operands.get(position)?;
        let failure =
            self.wrong_arity(callback, count, &format!("`{}` gives it", primitive.name()));
        if failure.is_some() || !is_mapping {
            return failure;
        }
        self.wrong_elements(self.standard_procedure(callback)?, lists)
    }

    fn wrong_elements(&self, mapped: Primitive, lists: &[ExprId]) -> Option<Failure> {
        lists.iter().enumerate().find_map(|(position, &list)| {
            let wanted = mapped.signature()?.parameter(position)?.kinds;
            let elements = self
                .facts
                .value(list)
                .elements
                .filter(|elements| !elements.is_empty())?;
            (!elements.intersects(wanted | UNDECIDED)).then(|| Failure {
                code: Code::WrongType,
                message: format!(
                    "`{}` needs {}, but each element of `{}` is {}",
                    mapped.name(),
                    any_of(wanted),
                    self.expr_text(list),
                    any_of(elements)
                ),
                culprit: list,
            })
        })
    }

    fn wrong_record(&self, accessor: LambdaId, operand: ExprId) -> Option<Failure> {
        let program = self.program();
        // An accessor's body is one call of a primitive, with the record type as an operand.
        let access = self.call(program[accessor].clauses.first()?.body)?;
        let meaning = self.standard_procedure(access.operator)?.meaning();
        if !matches!(
            meaning,
            Meaning::FirstOrder(Model::RecordRef | Model::RecordSet)
        ) {
            return None;
        }
        let Expr::Variable(record_type) = program[*access.operands.get(1)?] else {
            return None;
        };
        let wanted = self.declared_record(program[record_type].definition?)?.name;
        let value = self.facts.value(operand);
        // An accessor takes a record of a derived type too, so another name proves nothing unless
        // that type has no parent.
        let may_be_it = value.kinds.contains(Kinds::RECORD)
            && (value.unknown.contains(Kinds::RECORD)
                || value.records.is_empty()
                || value.records.contains(&wanted)
                || !value.records.iter().all(|&name| self.has_no_parent(name)));
        let fails = !may_be_it && !value.kinds.intersects(UNDECIDED | Kinds::CONDITION);
        fails.then(|| {
            self.wrong_type(
                &self.lambda_name(accessor),
                &format!("a record {}", record_text(wanted)),
                operand,
            )
        })
    }

    /// The record type that the expression makes.
    fn declared_record(&self, expr: ExprId) -> Option<DeclaredRecord> {
        let program = self.program();
        let call = self.call(expr)?;
        let literal = |position: usize| match program[*call.operands.get(position)?] {
            Expr::Constant(datum) => Some(&program[datum]),
            _ => None,
        };
        match (
            self.standard_procedure(call.operator)?.meaning(),
            literal(0)?,
        ) {
            (Meaning::FirstOrder(Model::RecordType), &Datum::Symbol(name)) => {
                Some(DeclaredRecord {
                    name,
                    may_have_parent: literal(1) != Some(&Datum::Boolean(false)),
                })
            }
            _ => None,
        }
    }

    fn has_no_parent(&self, record: Symbol) -> bool {
        let definitions = self
            .program()
            .variables
            .iter()
            .filter_map(|(_, variable)| variable.definition);
        let mut declared = definitions
            .filter_map(|value| self.declared_record(value))
            .filter(|declared| declared.name == record)
            .peekable();
        // Types are known by name only, so this must hold for each that has the name.
        declared.peek().is_some() && declared.all(|declared| !declared.may_have_parent)
    }

    fn wrong_type(&self, callee: &str, wanted: &str, operand: ExprId) -> Failure {
        let message = format!(
            "`{callee}` needs {wanted}, but {}",
            self.what_it_is(operand)
        );
        Failure {
            code: Code::WrongType,
            message,
            culprit: operand,
        }
    }

    pub(super) fn what_it_is(&self, expr: ExprId) -> String {
        let (text, value) = (self.expr_text(expr), self.facts.value(expr));
        match self.listed(value) {
            _ if matches!(self.program()[expr], Expr::Constant(_)) => {
                let kind = kind_words(if value.elements.is_some() {
                    Kinds::LIST
                } else {
                    value.kinds
                })
                .concat();
                if with_article(&kind) == kind {
                    format!("this is {kind}")
                } else {
                    format!("`{text}` is {}", with_article(&kind))
                }
            }
            Some(values) => format!("`{text}` is always {values}{}", self.here(expr)),
            None => format!("`{text}` is always of another type{}", self.here(expr)),
        }
    }
}

/// `a string or a vector`
fn any_of(kinds: Kinds) -> String {
    either(
        &kind_words(kinds)
            .iter()
            .map(|word| with_article(word))
            .collect::<Vec<_>>(),
    )
}

/// `1 argument`, `1 or 2 arguments`, `at least 1 argument`
fn arity_text(mut arities: Vec<Arity>) -> String {
    arities.sort();
    arities.dedup();
    let Some(&Arity { least: last, .. }) = arities.last() else {
        return "no number of arguments".to_owned();
    };
    let words: Vec<String> = (arities.iter())
        .map(|arity| match (arity.least, arity.most) {
            (least, None) => format!("at least {least}"),
            (least, Some(most)) if least == most => least.to_string(),
            (least, Some(most)) if least + 1 == most => format!("{least} or {most}"),
            (least, Some(most)) => format!("{least} to {most}"),
        })
        .collect();
    let is_one = last == 1
        && matches!(
            arities[..],
            [Arity {
                most: None | Some(1),
                ..
            }]
        );
    format!(
        "{} argument{}",
        either(&words),
        if is_one { "" } else { "s" }
    )
}
