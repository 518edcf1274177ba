//! Parses one row of the table: `usage -> meaning ; documentation`.
//!
//! The usage of a procedure is its signature: `(substring string start [end])`, `(max x1 x2 ...)`.
//! A parameter's name gives the kinds that it takes, as in section 1.3.3 of R7RS, unless they are
//! spelled out: `to:string|vector`. See [`crate::term`] for meanings.

use std::borrow::Cow;

use crate::catalogue::Source;
use crate::term::{self, Term};
use crate::{Kinds, Meaning, Parameter, Primitive, Signature};

/// The systems whose names can stand before a colon in a key. So can a SRFI's, as in `srfi13:`.
const SYSTEMS: &[&str] = &[
    "any", "chez", "chibi", "chicken", "gambit", "gauche", "goops", "guile", "ice-9", "mit",
    "r6rs", "racket",
];

/// Names for the parameters of a procedure of which only the arity is known.
const PLACEHOLDERS: &[&str] = &[
    "obj1", "obj2", "obj3", "obj4", "obj5", "obj6", "obj7", "obj8", "obj9", "obj10", "obj11",
    "obj12", "obj13", "obj14", "obj15", "obj16", "obj17", "obj18", "obj19", "obj20",
];

pub(crate) struct Row {
    pub usage: String,
    pub signature: Option<Signature>,
    pub meaning: Meaning,
    pub documentation: &'static str,
    pub definition: Option<Cow<'static, str>>,
    /// The row whose concrete body this one shares.
    pub original: Option<Primitive>,
}

pub(crate) fn name_in(key: &str) -> &str {
    // Only a known system is a prefix, as a name may have a colon of its own.
    key.split_once(':')
        .filter(|(system, _)| SYSTEMS.contains(system) || system.starts_with("srfi"))
        .map_or(key, |(_, name)| name)
}

impl Row {
    /// The table is part of the program and its tests parse every row, so a bad one is a bug.
    pub(crate) fn parse(
        key: &'static str,
        source: Source,
        definition: Option<&'static str>,
    ) -> Row {
        let mut row = Row {
            usage: name_in(key).to_owned(),
            signature: None,
            meaning: Meaning::Scheme,
            documentation: "",
            definition: definition.map(Cow::Borrowed),
            original: None,
        };
        match source {
            Source::Line(line) => {
                row.read(key, line)
                    .unwrap_or_else(|problem| panic!("{problem}, in the row {line}"));
            }
            Source::Procedure { arity } => {
                row.set_signature(key, placeholders(arity).expect("an arity is 2, 1-3 or 1+"));
                row.meaning = Meaning::Opaque;
                row.documentation = "A procedure of the system, which is analysed as unknown code.";
            }
            Source::Reflective { arity } => {
                row.set_signature(key, placeholders(arity).expect("an arity is 2, 1-3 or 1+"));
                row.meaning = Meaning::Reflective;
                row.documentation = "A procedure of the system that can reach top-level variables.";
            }
            Source::Keyword => {
                row.meaning = Meaning::Syntax;
                row.documentation = "A keyword of the system.";
            }
            Source::Variable => {
                // It becomes a definition of the prelude, so the machines need no case for it.
                row.definition = Some(Cow::Owned(format!("(define {key} (%unknown))")));
                row.documentation = "A variable of the system, whose value is not known.";
            }
            Source::Prelude => {
                if row
                    .definition
                    .as_ref()
                    .is_some_and(|text| text.starts_with("(define-syntax"))
                {
                    row.meaning = Meaning::Syntax;
                }
            }
        }
        row
    }

    fn read(&mut self, key: &'static str, line: &'static str) -> Result<(), String> {
        let (usage, rest) = line.split_once(" -> ").ok_or("no meaning")?;
        let (meaning, documentation) = rest.split_once(" ; ").ok_or("no documentation")?;
        self.documentation = documentation;
        // A keyword's usage is free text, and no signature.
        if meaning == "syntax" {
            self.usage = usage.replacen(key, name_in(key), 1);
            self.meaning = Meaning::Syntax;
            return Ok(());
        }
        // A usage without brackets is a variable's.
        if let Some(call) = usage
            .strip_prefix('(')
            .and_then(|usage| usage.strip_suffix(')'))
        {
            self.set_signature(key, signature(call.split(' ').skip(1))?);
        }
        let parameters = self
            .signature
            .as_ref()
            .map_or(&[][..], |signature| &signature.parameters);
        (self.meaning, self.original) = term::meaning(&Term::parse(meaning)?, parameters)?;
        Ok(())
    }

    fn set_signature(&mut self, key: &str, signature: Signature) {
        self.usage = format!("({}", name_in(key));
        for (position, Parameter { name, .. }) in signature.parameters.iter().enumerate() {
            self.usage += &if signature.rest && position + 1 == signature.parameters.len() {
                format!(" {name} ...")
            } else if position >= signature.required {
                format!(" [{name}]")
            } else {
                format!(" {name}")
            };
        }
        self.usage.push(')');
        self.signature = Some(signature);
    }
}

fn signature(words: impl Iterator<Item = &'static str>) -> Result<Signature, String> {
    let mut signature = Signature::default();
    let mut words = words.peekable();
    while let Some(word) = words.next() {
        let optional = word
            .strip_prefix('[')
            .and_then(|word| word.strip_suffix(']'));
        if signature.rest {
            return Err(format!("`{word}` follows the rest parameter"));
        }
        signature.rest = words.next_if_eq(&"...").is_some();
        // `x ...` may stand for no arguments, so it is not required.
        if optional.is_none() && !signature.rest {
            if signature.required < signature.parameters.len() {
                return Err(format!("`{word}` follows an optional parameter"));
            }
            signature.required += 1;
        }
        let word = optional.unwrap_or(word);
        signature.parameters.push(match word.split_once(':') {
            Some((name, kinds)) => Parameter {
                name,
                kinds: term::kinds(kinds)?,
            },
            None => Parameter {
                name: word,
                kinds: kinds_named_by(word),
            },
        });
    }
    Ok(signature)
}

fn placeholders(arity: &str) -> Option<Signature> {
    // `2` is exactly two, `1-3` is a range, and `1+` leaves `most` empty.
    let (least, most) = arity.split_once(['-', '+']).unwrap_or((arity, arity));
    let required = least.parse().ok()?;
    let rest = most.is_empty();
    let count = if rest {
        required + 1
    } else {
        most.parse().ok()?
    };
    let parameters = PLACEHOLDERS.get(..count)?.iter().map(|name| Parameter {
        name,
        kinds: Kinds::ANY,
    });
    Some(Signature {
        parameters: parameters.collect(),
        required,
        rest,
    })
}

fn kinds_named_by(parameter: &str) -> Kinds {
    // `k1` and `k2` take what `k` does.
    match parameter.trim_end_matches(|letter: char| letter.is_ascii_digit()) {
        "boolean" => Kinds::BOOLEAN,
        "z" | "x" | "y" | "q" | "n" => Kinds::NUMBER,
        "k" | "start" | "end" | "at" | "byte" | "radix" | "fx" => Kinds::INTEGER,
        "fl" => Kinds::FRACTION,
        "char" => Kinds::CHAR,
        "symbol" => Kinds::SYMBOL,
        "string" | "filename" => Kinds::STRING,
        "bytevector" => Kinds::BYTEVECTOR,
        "port" => Kinds::PORT,
        "pair" => Kinds::PAIR,
        "list" | "alist" => Kinds::LIST,
        "vector" => Kinds::VECTOR,
        "table" => Kinds::TABLE,
        "proc" | "thunk" | "pred" | "same?" | "less?" | "handler" | "producer" | "consumer"
        | "before" | "after" | "converter" => Kinds::PROCEDURE,
        _ => Kinds::ANY,
    }
}
