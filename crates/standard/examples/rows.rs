//! Prints every built-in library with its rows, for `tests/systems/tables` to compare with the
//! real systems. Fields are separated by tabs:
//!
//! ```text
//! library  name  complete|incomplete
//! row      name  key  syntax|variable|procedure  required  rest|fixed  kinds ...  result
//! ```
//!
//! A result is `arithmetic`, `test always sometimes` or `kinds kinds`.

use std::io::{self, BufWriter, Write};

use schemeflow_standard::{Flow, Kinds, Library, Meaning, Model, Primitive, Signature};

fn main() -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    for library in Library::all() {
        let completeness = if library.is_complete() {
            "complete"
        } else {
            "incomplete"
        };
        writeln!(out, "library\t{}\t{completeness}", library.name())?;
        for (name, row) in library.exports() {
            writeln!(out, "row\t{name}\t{}", describe(row))?;
        }
    }
    out.flush()
}

fn describe(row: Primitive) -> String {
    let sort = match (row.meaning(), row.signature()) {
        (Meaning::Syntax, _) => "syntax",
        (_, None) => "variable",
        (_, Some(_)) => "procedure",
    };
    let Signature {
        parameters,
        required,
        rest,
    } = row.signature().cloned().unwrap_or_default();
    let rest = if rest { "rest" } else { "fixed" };
    let parameters: Vec<_> = parameters.iter().map(|each| spell(each.kinds)).collect();
    let (key, parameters, result) = (row.key(), parameters.join(" "), result(row.meaning()));
    format!("{key}\t{sort}\t{required}\t{rest}\t{parameters}\t{result}")
}

fn result(meaning: &Meaning) -> String {
    let kinds = match meaning {
        Meaning::FirstOrder(Model::Flow(Flow::Arithmetic)) => return "arithmetic".to_owned(),
        &Meaning::FirstOrder(Model::Test { always, sometimes }) => {
            return format!("test {} {}", spell(always), spell(sometimes));
        }
        Meaning::FirstOrder(Model::Flow(flow)) => kinds_of(flow),
        Meaning::FirstOrder(Model::Same(_) | Model::Compare(_)) => Kinds::BOOLEAN,
        Meaning::FirstOrder(Model::List) => Kinds::LIST,
        Meaning::FirstOrder(Model::Vector) => Kinds::VECTOR,
        _ => Kinds::ANY,
    };
    format!("kinds {}", spell(kinds))
}

/// All the kinds that a term can have, whatever the arguments.
fn kinds_of(flow: &Flow) -> Kinds {
    match flow {
        &Flow::Some(kinds) | &Flow::New(kinds, _) => kinds,
        Flow::Or(terms) => terms.iter().map(kinds_of).collect(),
        Flow::Begin(terms) => terms.last().map_or(Kinds::empty(), kinds_of),
        Flow::Only(kinds, term) => *kinds & kinds_of(term),
        Flow::Arithmetic => Kinds::NUMBER,
        Flow::ListOf(_, tail) => Kinds::PAIR | kinds_of(tail),
        Flow::Member(..) | Flow::Assoc(..) => Kinds::PAIR | Kinds::FALSE,
        Flow::VectorOf(_) => Kinds::VECTOR,
        _ => Kinds::ANY,
    }
}

/// One word for each kind.
fn spell(kinds: Kinds) -> String {
    let words: Vec<_> = Kinds::WORDS
        .iter()
        .filter(|(_, named)| named.bits().is_power_of_two() && kinds.contains(*named))
        .map(|&(word, _)| word)
        .collect();
    if words.is_empty() {
        "none".to_owned()
    } else {
        words.join("|")
    }
}
