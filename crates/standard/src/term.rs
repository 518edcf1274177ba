//! Parses the meaning of a row.
//!
//! | Text | Meaning |
//! |---|---|
//! | `scheme`, `opaque`, `reflective`, `(control raise)` | That [`Meaning`]. |
//! | `(is always [sometimes])`, `(same eqv)`, `(compare <)`, `(model list)` | That [`Model`]. |
//! | `(like key [meaning])` | Runs as that row does, and has its model unless another is given. |
//! | anything else | A [`Flow`]. |
//!
//! In a flow, `$name` is an argument and `char|eof` is some value of those kinds.

use crate::{Comparison, Control, Flow, Kinds, Meaning, Model, Parameter, Primitive, Sameness};

#[derive(Debug)]
pub(crate) enum Term {
    Word(&'static str),
    Form(&'static str, Vec<Term>),
}

use Term::{Form, Word};

impl Term {
    pub(crate) fn parse(mut text: &'static str) -> Result<Term, String> {
        let term = Term::take(&mut text)?;
        if text.is_empty() {
            Ok(term)
        } else {
            Err(format!("`{text}` follows the meaning"))
        }
    }

    fn take(text: &mut &'static str) -> Result<Term, String> {
        let inside = text.strip_prefix('(');
        let start = inside.unwrap_or(text);
        let (word, rest) = start.split_at(start.find([' ', ')']).unwrap_or(start.len()));
        *text = rest;
        if inside.is_none() {
            return Ok(Word(word));
        }
        let mut parts = Vec::new();
        while let Some(rest) = text.strip_prefix(' ') {
            *text = rest;
            parts.push(Term::take(text)?);
        }
        *text = text.strip_prefix(')').ok_or("a bracket is not closed")?;
        Ok(Form(word, parts))
    }

    fn split(&self) -> (&'static str, &[Term]) {
        match self {
            Word(word) => (word, &[]),
            Form(head, parts) => (head, parts),
        }
    }
}

/// The meaning, and the row that it is `like`.
pub(crate) fn meaning(
    term: &Term,
    parameters: &[Parameter],
) -> Result<(Meaning, Option<Primitive>), String> {
    let meaning = match term.split() {
        ("like", [Word(key), own @ ..]) => {
            let original = Primitive::find(key).ok_or_else(|| format!("`{key}` has no row"))?;
            let meaning = match own {
                [own] => meaning(own, parameters)?.0,
                _ => original.meaning().clone(),
            };
            // A chain of `like`s is followed here, so that one step leads to the concrete body.
            return Ok((meaning, Some(original.original())));
        }
        ("scheme", []) => Meaning::Scheme,
        ("opaque", []) => Meaning::Opaque,
        ("reflective", []) => Meaning::Reflective,
        ("control", [Word(rule)]) => Meaning::Control(control(rule)?),
        _ => Meaning::FirstOrder(model(term, parameters)?),
    };
    Ok((meaning, None))
}

pub(crate) fn kinds(words: &str) -> Result<Kinds, String> {
    let kinds = |word| Kinds::from_word(word).ok_or_else(|| format!("`{word}` is not a kind"));
    words
        .split('|')
        .filter(|&word| word != "none")
        .map(kinds)
        .collect()
}

fn control(rule: &str) -> Result<Control, String> {
    Ok(match rule {
        "apply" => Control::Apply,
        "call-with-values" => Control::CallWithValues,
        "call-with-continuation" => Control::CallWithContinuation,
        "with-exception-handler" => Control::WithExceptionHandler,
        "raise" => Control::Raise,
        "raise-continuable" => Control::RaiseContinuable,
        "with-mark" => Control::WithMark,
        "call-with-immediate-mark" => Control::CallWithImmediateMark,
        "current-marks" => Control::CurrentMarks,
        "marks-under" => Control::MarksUnder,
        "eval" => Control::Eval,
        _ => return Err(format!("`{rule}` is not a rule of the machine")),
    })
}

fn model(term: &Term, parameters: &[Parameter]) -> Result<Model, String> {
    Ok(match term.split() {
        ("is", [Word(always)]) => Model::Test {
            always: kinds(always)?,
            sometimes: Kinds::empty(),
        },
        ("is", [Word(always), Word(sometimes)]) => Model::Test {
            always: kinds(always)?,
            sometimes: kinds(sometimes)?,
        },
        ("same", [Word(test)]) => Model::Same(sameness(test)?),
        ("compare", [Word("=")]) => Model::Compare(Comparison::Equal),
        ("compare", [Word("<")]) => Model::Compare(Comparison::Less),
        ("compare", [Word(">")]) => Model::Compare(Comparison::Greater),
        ("compare", [Word("<=")]) => Model::Compare(Comparison::LessOrEqual),
        ("compare", [Word(">=")]) => Model::Compare(Comparison::GreaterOrEqual),
        ("model", [Word("list")]) => Model::List,
        ("model", [Word("dotted-list")]) => Model::DottedList,
        ("model", [Word("append")]) => Model::Append,
        ("model", [Word("vector")]) => Model::Vector,
        ("model", [Word("values")]) => Model::Values,
        ("model", [Word("record-type")]) => Model::RecordType,
        ("model", [Word("record")]) => Model::Record,
        ("model", [Word("record?")]) => Model::IsRecord,
        ("model", [Word("record-ref")]) => Model::RecordRef,
        ("model", [Word("record-set!")]) => Model::RecordSet,
        _ => Model::Flow(flow(term, parameters)?),
    })
}

fn sameness(test: &str) -> Result<Sameness, String> {
    match test {
        "eq" => Ok(Sameness::Eq),
        "eqv" => Ok(Sameness::Eqv),
        "equal" => Ok(Sameness::Equal),
        _ => Err(format!("`{test}` is not an equivalence")),
    }
}

fn flow(term: &Term, parameters: &[Parameter]) -> Result<Flow, String> {
    let one = |term| flow(term, parameters).map(Box::new);
    let all = |terms: &[Term]| {
        terms
            .iter()
            .map(|term| flow(term, parameters))
            .collect::<Result<Vec<_>, _>>()
    };
    let some = |kinds| Box::new(Flow::Some(kinds));
    let number = |word: &str| {
        word.parse()
            .map_err(|_| format!("`{word}` is not a field number"))
    };
    let position = |word: &str| {
        let found = parameters
            .iter()
            .position(|parameter| word.strip_prefix('$') == Some(parameter.name));
        found.ok_or_else(|| format!("`{word}` is not a parameter"))
    };
    Ok(match term.split() {
        ("datum", []) => Flow::Datum,
        ("unknown", []) => Flow::Unknown,
        ("arithmetic", []) => Flow::Arithmetic,
        (word, []) if word.starts_with('$') => Flow::Argument(position(word)?),
        // Any other word is a set of kinds, such as `char|eof`.
        (words, []) => Flow::Some(kinds(words)?),
        ("default", [Word(name), absent]) => Flow::ArgumentOr(position(name)?, one(absent)?),
        ("or", terms) => Flow::Or(all(terms)?),
        ("begin", terms) => Flow::Begin(all(terms)?),
        ("only", [Word(words), value]) => Flow::Only(kinds(words)?, one(value)?),
        ("except", [Word(words), value]) => Flow::Only(Kinds::ANY - kinds(words)?, one(value)?),
        ("new", [Word(kind), fields @ ..]) => Flow::New(kinds(kind)?, all(fields)?),
        ("field", [Word(kind), Word(field), of]) => {
            Flow::Field(kinds(kind)?, number(field)?, one(of)?)
        }
        ("set-field!", [Word(kind), Word(field), of, value]) => {
            Flow::SetField(kinds(kind)?, number(field)?, one(of)?, one(value)?)
        }
        ("cons", fields @ [_, _]) => Flow::New(Kinds::PAIR, all(fields)?),
        ("car", [pair]) => Flow::Field(Kinds::PAIR, 0, one(pair)?),
        ("cdr", [pair]) => Flow::Field(Kinds::PAIR, 1, one(pair)?),
        ("set-car!", [pair, value]) => Flow::SetField(Kinds::PAIR, 0, one(pair)?, one(value)?),
        ("set-cdr!", [pair, value]) => Flow::SetField(Kinds::PAIR, 1, one(pair)?, one(value)?),
        ("keys", [table]) => Flow::Field(Kinds::TABLE, 0, one(table)?),
        ("values", [table]) => Flow::Field(Kinds::TABLE, 1, one(table)?),
        ("get", [table, key]) => Flow::Get(one(table)?, one(key)?),
        ("put!", [table, key, value]) => Flow::Put(one(table)?, one(key)?, one(value)?),
        ("look-up!", [table, key]) => Flow::SetField(Kinds::TABLE, 2, one(table)?, one(key)?),
        ("tails", [list]) => Flow::Tails(one(list)?),
        ("items", [list]) => Flow::Items(one(list)?),
        ("list-of", [items]) => Flow::ListOf(one(items)?, some(Kinds::NULL)),
        ("list-of", [items, tail]) => Flow::ListOf(one(items)?, one(tail)?),
        ("member", [Word(test), key, list]) => Flow::Member(sameness(test)?, one(key)?, one(list)?),
        ("assoc", [Word(test), key, list]) => Flow::Assoc(sameness(test)?, one(key)?, one(list)?),
        ("vector-of", [items]) => Flow::VectorOf(one(items)?),
        ("slot", [vector, index]) => Flow::Slot(one(vector)?, one(index)?),
        ("slots", [vector]) => Flow::Slot(one(vector)?, some(Kinds::INTEGER)),
        ("set-slot!", [vector, index, value]) => {
            Flow::SetSlot(one(vector)?, one(index)?, one(value)?)
        }
        ("escape", [value]) => Flow::Escape(one(value)?),
        _ => return Err(format!("{term:?} is not a flow")),
    })
}
