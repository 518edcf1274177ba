//! The ways in which a text gets at what other modules do not export.

use ir::Symbol;

use super::definitions::word;
use crate::naming::LibraryName;

/// A use of the inside of a module.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reach {
    pub module: LibraryName,
    /// `None` if it may be any of the module's names.
    pub name: Option<Symbol>,
}

/// The heads of the forms that have a module for their first operand, and open it.
const OPENERS: [&str; 5] = [
    "@@",
    "resolve-module",
    "with-module",
    "select-module",
    "extend",
];

/// Goes by the text alone, so a form in a comment counts too. That only makes the module more open.
pub(super) fn reaches(text: &str) -> Vec<Reach> {
    let mut found = Vec::new();
    for opener in OPENERS {
        for at in memchr::memmem::find_iter(text.as_bytes(), opener) {
            let rest = &text[at + opener.len()..];
            if text[..at].ends_with(['(', '[']) && rest.starts_with(char::is_whitespace) {
                found.extend(reach(opener, rest));
            }
        }
    }
    found.sort();
    found.dedup();
    found
}

fn reach(opener: &str, operands: &str) -> Option<Reach> {
    let operands = operands.trim_start().trim_start_matches(['\'', '`']);
    let is_guiles = matches!(opener, "@@" | "resolve-module");
    let (module, rest) = match operands.strip_prefix('(') {
        Some(list) if is_guiles => {
            let (words, rest) = list.split_at(list.find(['(', ')'])?);
            let parts = words.split_whitespace().map(Symbol::new);
            (LibraryName(parts.collect()), rest.strip_prefix(')')?)
        }
        None if !is_guiles => {
            let (name, rest) = word(operands);
            (LibraryName::of_symbol(name), rest)
        }
        _ => return None,
    };
    // `(@@ module name)` and `(with-module module name)` take one name and no more.
    let (name, after) = word(rest.trim_start());
    let takes_one = matches!(opener, "@@" | "with-module") && after.starts_with([')', ']']);
    let name = if takes_one && !name.is_empty() {
        Some(Symbol::new(name))
    } else {
        None
    };
    Some(Reach { module, name })
}
