//! Data with what it holds: `vector of integer`, `hash table from symbol to string`.

use flow::{Constant, Fact, Part, Subject};
use ir::{Datum, Expr, ExprId, Program};
use standard::{Kinds, Meaning, Model};

use super::values::{choice, list_of};
use super::{one_line, record_text, symbol_text};
use crate::Analysis;

/// The fields of a record that are shown.
const MAX_FIELDS: usize = 8;

/// A string literal with more characters than this is shown cut, and so not as it is written.
const MAX_WRITTEN: usize = 42;

impl Analysis {
    /// As [`Analysis::data_words`], at the length that a hover has room for.
    pub(crate) fn data_in_full(&self, fact: &Fact) -> Vec<String> {
        let in_full = |(words, subject)| match subject {
            Subject::Kinds(kinds) => with_contents(fact, kinds).unwrap_or(words),
            Subject::Constant(constant) => self.as_written(constant).unwrap_or(words),
            _ => words,
        };
        self.data_in(fact).into_iter().map(in_full).collect()
    }

    /// The text of a short string, with the escapes that its author chose.
    fn as_written(&self, constant: Constant) -> Option<String> {
        let Constant::Literal(datum) = constant else {
            return None;
        };
        let program = self.program();
        if !matches!(program[datum], Datum::String(_)) {
            return None;
        }
        let mut exprs = program.exprs.iter();
        let (expr, _) = exprs.find(|&(_, &expr)| expr == Expr::Constant(datum))?;
        let text = self.text(self.span_of(expr));
        let is_string = self.is_written(expr) && text.starts_with('"');
        let fits = text.chars().count() <= MAX_WRITTEN && !text.contains(char::is_control);
        (is_string && fits).then(|| text.to_owned())
    }

    /// What a list or a vector holds when this expression makes it, whatever is stored in it later.
    pub(crate) fn contents_when_made(&self, expr: ExprId) -> Option<String> {
        let program = self.program();
        if let Expr::Constant(datum) = program[expr] {
            return literal_contents(program, &program[datum]);
        }
        let call = self.call(expr)?;
        let values = call.operands.iter().map(|&item| self.facts.value(item));
        let items: Kinds = values.map(|value| value.kinds).collect();
        let items = choice(items)?;
        match self.standard_procedure(call.operator)?.meaning() {
            Meaning::FirstOrder(Model::List) => Some(format!("non-empty list of {items}")),
            Meaning::FirstOrder(Model::Vector) => Some(format!("vector of {items}")),
            _ => None,
        }
    }
}

fn literal_contents(program: &Program, datum: &Datum) -> Option<String> {
    let kinds_of = |items: &[ir::DatumId]| items.iter().map(|&item| program[item].kind()).collect();
    match datum {
        Datum::List { items, tail } if program[*tail] == Datum::Null => {
            Some(format!("non-empty {}", list_of(kinds_of(items))))
        }
        Datum::Vector(items) => Some(format!("vector of {}", choice(kinds_of(items))?)),
        _ => None,
    }
}

/// The words for the values of these kinds in a fact, if it knows more of them than their kind.
fn with_contents(fact: &Fact, kinds: Kinds) -> Option<String> {
    let part = |part| choice(fact.contents.of(part)?);
    // One half that is known is worth showing.
    let halves = |first, second| match (part(first), part(second)) {
        (None, None) => None,
        (first, second) => Some([first, second].map(|half| half.unwrap_or("any".to_owned()))),
    };
    match kinds {
        Kinds::VECTOR => Some(format!("vector of {}", part(Part::Slots)?)),
        Kinds::TABLE => {
            let [keys, values] = halves(Part::Keys, Part::Values)?;
            Some(format!("hash table from {keys} to {values}"))
        }
        Kinds::RECORD => record_with_fields(fact),
        Kinds::PAIR | Kinds::LIST if fact.elements == Some(Kinds::PAIR) => {
            let [car, cdr] = halves(Part::ElementCar, Part::ElementCdr)?;
            let size = if kinds == Kinds::PAIR {
                "non-empty "
            } else {
                ""
            };
            Some(format!("{size}list of ({car} . {cdr})"))
        }
        Kinds::PAIR if fact.elements.is_none() => {
            let [car, cdr] = halves(Part::Car, Part::Cdr)?;
            Some(format!("pair ({car} . {cdr})"))
        }
        _ => None,
    }
}

/// `record point {x: integer, y}`, where nothing is known of `y`.
fn record_with_fields(fact: &Fact) -> Option<String> {
    let [record] = fact.records[..] else {
        return None;
    };
    let field = |(part, kinds)| {
        let Part::Field { name, .. } = part else {
            return None;
        };
        let name = one_line(&symbol_text(name), MAX_WRITTEN);
        Some(match choice(kinds) {
            Some(words) => format!("{name}: {words}"),
            None => name,
        })
    };
    let mut fields: Vec<String> = fact.contents.parts().filter_map(field).collect();
    fields.first()?;
    if fields.len() > MAX_FIELDS {
        fields.truncate(MAX_FIELDS);
        fields.push("…".to_owned());
    }
    let (record, fields) = (record_text(record), fields.join(", "));
    Some(format!("record {record} {{{fields}}}"))
}
