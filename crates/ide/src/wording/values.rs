//! Values other than procedures, briefly: `10`, `'red`, `list of string`.

use flow::{Constant, Fact, Subject};
use ir::{Datum, Program, Symbol};
use standard::Kinds;

use super::one_line;
use crate::Analysis;

/// More constants of one kind than this are called by the name of the kind.
const MAX_CONSTANTS: usize = 12;

/// A value that may be of more kinds than this is as good as unknown.
const MAX_KINDS: u32 = 6;

/// The characters of a string literal that are shown.
const STRING_LENGTH: usize = 40;

/// Wider sets come before their parts. A word that starts with `#` or `'` is a value, not a type.
const WORDS: &[(&str, Kinds)] = &[
    ("number", Kinds::NUMBER),
    ("integer", Kinds::INTEGER),
    ("number", Kinds::FRACTION),
    ("char", Kinds::CHAR),
    ("symbol", Kinds::SYMBOL),
    ("keyword", Kinds::KEYWORD),
    ("string", Kinds::STRING),
    ("list", Kinds::LIST),
    ("pair", Kinds::PAIR),
    ("'()", Kinds::NULL),
    ("vector", Kinds::VECTOR),
    ("bytevector", Kinds::BYTEVECTOR),
    ("procedure", Kinds::PROCEDURE),
    ("record", Kinds::RECORD),
    ("record type", Kinds::RECORD_TYPE),
    ("condition", Kinds::CONDITION),
    ("promise", Kinds::PROMISE),
    ("hash table", Kinds::TABLE),
    ("box", Kinds::BOX),
    ("port", Kinds::PORT),
    ("system object", Kinds::OTHER),
    ("boolean", Kinds::BOOLEAN),
    ("#t", Kinds::TRUE),
    ("#f", Kinds::FALSE),
    ("eof object", Kinds::EOF),
    ("unspecified", Kinds::UNSPECIFIED),
    ("multiple values", Kinds::VALUES),
];

/// What `read` can give, apart from the end of the file.
const DATUM: Kinds = Kinds::BOOLEAN
    .union(Kinds::NUMBER)
    .union(Kinds::LIST)
    .union(Kinds::CHAR)
    .union(Kinds::SYMBOL)
    .union(Kinds::STRING)
    .union(Kinds::VECTOR);

/// Whether there are too many kinds for a list of them to say anything.
pub(crate) fn is_vague(kinds: Kinds) -> bool {
    kinds.bits().count_ones() > MAX_KINDS
}

/// Words that cover the kinds, each with those that it stands for.
fn kind_groups(mut kinds: Kinds) -> Vec<(&'static str, Kinds)> {
    let mut groups = Vec::new();
    if kinds.contains(DATUM) {
        groups.push((
            "any datum",
            kinds & (DATUM | Kinds::BYTEVECTOR | Kinds::KEYWORD | Kinds::BOX | Kinds::OTHER),
        ));
        kinds -= groups[0].1;
    }
    for &(word, group) in WORDS {
        if kinds.contains(group) {
            groups.push((word, group));
            // Once a wider word covers a kind, no narrower one names it again.
            kinds -= group;
        }
    }
    groups
}

pub(crate) fn kind_words(kinds: Kinds) -> Vec<String> {
    kind_groups(kinds)
        .into_iter()
        .map(|(word, _)| word.to_owned())
        .collect()
}

/// `a string` or `an integer` for a type; a value stays as it is.
pub(crate) fn with_article(word: &str) -> String {
    let word = word.strip_prefix("any ").unwrap_or(word);
    let is_mass = ["unspecified", "multiple values"].contains(&word);
    match word.chars().next() {
        Some('a' | 'e' | 'i' | 'o' | 'u') if !is_mass => format!("an {word}"),
        Some('a'..='z') if !is_mass => format!("a {word}"),
        _ => word.to_owned(),
    }
}

/// The name of a record type. A macro may hide the type under a name that nobody can type, built
/// around the one that its user gave.
pub(crate) fn record_text(name: Symbol) -> String {
    let is_conventional =
        |word: &&str| word.len() > 2 && word.starts_with('<') && word.ends_with('>');
    let given = name.as_str().split(' ').find(is_conventional);
    symbol_text(given.map_or(name, Symbol::new))
}

/// A name as it must be written to be read back.
pub(crate) fn symbol_text(name: Symbol) -> String {
    let name = name.as_str();
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-!?*<>=/:_+".contains(&byte);
    let reads_back = || syntax::identifier(name).is_some() && !name.contains(['|', '\\']);
    // The first test settles most names without running the reader.
    if (name.starts_with(char::is_alphabetic) && name.bytes().all(is_plain)) || reads_back() {
        return name.to_owned();
    }
    format!("|{}|", escaped(name, '|'))
}

fn escaped(text: &str, delimiter: char) -> String {
    let escape = |character: char| match character {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if character == '\\' || character == delimiter => format!("\\{character}"),
        _ if character.is_control() => format!("\\x{:x};", u32::from(character)),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}

fn char_text(character: char) -> String {
    match character {
        ' ' => "#\\space".to_owned(),
        '\n' => "#\\newline".to_owned(),
        '\t' => "#\\tab".to_owned(),
        _ if character.is_control() || character.is_whitespace() => {
            format!("#\\x{:x}", u32::from(character))
        }
        _ => format!("#\\{character}"),
    }
}

/// `None` for a compound literal, which its kind describes better.
fn constant_text(program: &Program, constant: Constant) -> Option<String> {
    Some(match constant {
        Constant::Integer(integer) => integer.to_string(),
        Constant::Char(character) => char_text(character),
        Constant::Symbol(name) => format!("'{}", one_line(&symbol_text(name), STRING_LENGTH)),
        Constant::Keyword(name) => format!("#:{}", one_line(&symbol_text(name), STRING_LENGTH)),
        Constant::Literal(datum) => match &program[datum] {
            Datum::Number(number) => one_line(&number.to_string(), STRING_LENGTH),
            Datum::String(text) => {
                let start: String = text.chars().take(STRING_LENGTH).collect();
                format!(
                    "\"{}{}\"",
                    escaped(&start, '"'),
                    if start.len() < text.len() { "…" } else { "" }
                )
            }
            _ => return None,
        },
    })
}

impl Analysis {
    /// Each value of a fact that is no procedure: its words, and how to ask where it comes from.
    /// What may be nearly anything because it comes from unknown code is left out.
    pub(crate) fn data_in(&self, fact: &Fact) -> Vec<(String, Subject)> {
        let program = self.program();
        let mut kinds = fact.kinds - Kinds::PROCEDURE;
        if is_vague(fact.unknown) {
            kinds -= fact.unknown;
        }
        let mut data: Vec<(String, Subject)> = Vec::new();
        for kind in kinds.iter() {
            let constants = fact
                .constants
                .iter()
                .filter(|&&constant| constant.kind_in(program) == kind);
            let describe = |&constant| {
                Some((
                    constant_text(program, constant)?,
                    Subject::Constant(constant),
                ))
            };
            // All the constants of a kind are listed or none, since a part would read as the whole.
            let listed: Option<Vec<_>> = constants.take(MAX_CONSTANTS + 1).map(describe).collect();
            for constant in listed
                .filter(|listed| listed.len() <= MAX_CONSTANTS)
                .unwrap_or_default()
            {
                kinds -= kind;
                if data.iter().all(|(words, _)| *words != constant.0) {
                    data.push(constant);
                }
            }
        }
        for (word, group) in kind_groups(kinds) {
            let mut add = |words: String, kinds| data.push((words, Subject::Kinds(kinds)));
            match (group, fact.elements) {
                (Kinds::LIST, Some(elements)) => add(list_of(elements), group),
                (Kinds::PAIR, Some(elements)) => {
                    add(format!("non-empty {}", list_of(elements)), group)
                }
                // Nothing shows that these pairs are proper lists, so they are not called so.
                (Kinds::LIST, None) => {
                    add("pair".to_owned(), Kinds::PAIR);
                    add("'()".to_owned(), Kinds::NULL);
                }
                (Kinds::RECORD, _) if !fact.records.is_empty() => {
                    fact.records
                        .iter()
                        .for_each(|&name| add(format!("record {}", record_text(name)), group));
                }
                _ => add(word.to_owned(), group),
            }
        }
        data
    }

    pub(crate) fn data_words(&self, fact: &Fact) -> Vec<String> {
        self.data_in(fact)
            .into_iter()
            .map(|(words, _)| words)
            .collect()
    }
}

/// Words for exactly these kinds. A pair need not be a list, so it is not joined with the empty one.
pub(super) fn exact_words(kinds: Kinds) -> Vec<String> {
    let mut words = kind_words(kinds - Kinds::NULL);
    words.extend(kind_words(kinds & Kinds::NULL));
    words
}

/// `string` or `(string | #f)`. `None` if there are no kinds, or too many to be worth reading.
pub(crate) fn choice(kinds: Kinds) -> Option<String> {
    let words = exact_words(kinds);
    match &words[..] {
        [only] => Some(only.clone()),
        [_, _] | [_, _, _] => Some(format!("({})", words.join(" | "))),
        _ => None,
    }
}

pub(super) fn list_of(elements: Kinds) -> String {
    choice(elements).map_or("list".to_owned(), |words| format!("list of {words}"))
}
