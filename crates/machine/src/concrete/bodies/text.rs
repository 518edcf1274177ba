//! Characters, symbols, and strings as text.

use std::cmp::Ordering;
use std::convert::identity;

use ir::Symbol;
use unicode_general_category::{GeneralCategory, get_general_category};

use super::body::chain;
use super::sequences::Element;
use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;

bodies! { machine;
    "symbol?" [object] => matches!(object, Value::Symbol(_));
    "symbol=?" [ref symbols @ ..] =>
        chain(symbols, |left, right| Ok(left.symbol()? == right.symbol()?))?;
    "symbol->string" [symbol] => machine.string(symbol.symbol()?.as_str())?;
    "string->symbol" [string] => {
        let name = machine.text(string)?;
        Value::Symbol(machine.intern(&name))
    };
    // The space keeps it apart from the names that people write.
    "gensym" [..] => {
        machine.gensyms += 1;
        let name = match machine.gensym_seed {
            Some(seed) => format!(" g{seed:x}-{}", machine.gensyms),
            None => format!(" g{}", machine.gensyms),
        };
        Value::Symbol(machine.intern(&name))
    };

    "char?" [object] => matches!(object, Value::Char(_));
    "char->integer" [character] => character.char()? as usize;
    "integer->char" [code] => {
        let character = u32::try_from(code.index()?).ok().and_then(char::from_u32);
        character.ok_or_else(|| Fault::expected("a Unicode scalar value", code))?
    };
    "char-alphabetic?" [character] => character.char()?.is_alphabetic();
    "char-numeric?" [character] => is_digit(character.char()?);
    "char-whitespace?" [character] => character.char()?.is_whitespace();
    "char-upper-case?" [character] => character.char()?.is_uppercase();
    "char-lower-case?" [character] => character.char()?.is_lowercase();
    "digit-value" [character] => digit_value(character.char()?).map_or(Value::False, Value::from);
    "char-upcase" [character] => recase(character.char()?, char::to_uppercase);
    "char-downcase" [character] => recase(character.char()?, char::to_lowercase);
    "char-foldcase" [character] => fold_char(character.char()?);

    "string-upcase" [string] => machine.map_text(string, str::to_uppercase)?;
    "string-downcase" [string] => machine.map_text(string, str::to_lowercase)?;
    "string-foldcase" [string] => machine.map_text(string, fold_text)?;

    "char=?" [ref chars @ ..] => chars_ordered(chars, identity, Ordering::is_eq)?;
    "char<?" [ref chars @ ..] => chars_ordered(chars, identity, Ordering::is_lt)?;
    "char>?" [ref chars @ ..] => chars_ordered(chars, identity, Ordering::is_gt)?;
    "char<=?" [ref chars @ ..] => chars_ordered(chars, identity, Ordering::is_le)?;
    "char>=?" [ref chars @ ..] => chars_ordered(chars, identity, Ordering::is_ge)?;
    "char-ci=?" [ref chars @ ..] => chars_ordered(chars, fold_char, Ordering::is_eq)?;
    "char-ci<?" [ref chars @ ..] => chars_ordered(chars, fold_char, Ordering::is_lt)?;
    "char-ci>?" [ref chars @ ..] => chars_ordered(chars, fold_char, Ordering::is_gt)?;
    "char-ci<=?" [ref chars @ ..] => chars_ordered(chars, fold_char, Ordering::is_le)?;
    "char-ci>=?" [ref chars @ ..] => chars_ordered(chars, fold_char, Ordering::is_ge)?;
    "string=?" [ref strings @ ..] => machine.strings_ordered(strings, Ordering::is_eq)?;
    "string<?" [ref strings @ ..] => machine.strings_ordered(strings, Ordering::is_lt)?;
    "string>?" [ref strings @ ..] => machine.strings_ordered(strings, Ordering::is_gt)?;
    "string<=?" [ref strings @ ..] => machine.strings_ordered(strings, Ordering::is_le)?;
    "string>=?" [ref strings @ ..] => machine.strings_ordered(strings, Ordering::is_ge)?;
    "string-ci=?" [ref strings @ ..] => machine.folded_strings_ordered(strings, Ordering::is_eq)?;
    "string-ci<?" [ref strings @ ..] => machine.folded_strings_ordered(strings, Ordering::is_lt)?;
    "string-ci>?" [ref strings @ ..] => machine.folded_strings_ordered(strings, Ordering::is_gt)?;
    "string-ci<=?" [ref strings @ ..] => machine.folded_strings_ordered(strings, Ordering::is_le)?;
    "string-ci>=?" [ref strings @ ..] => machine.folded_strings_ordered(strings, Ordering::is_ge)?;
}

fn is_digit(character: char) -> bool {
    get_general_category(character) == GeneralCategory::DecimalNumber
}

/// Unicode keeps each script's digits together, in order from zero.
fn digit_value(character: char) -> Option<usize> {
    let digits_so_far = ('\0'..=character)
        .rev()
        .take_while(|&earlier| is_digit(earlier))
        .count();
    // Several sets of digits can lie side by side.
    Some(digits_so_far.checked_sub(1)? % 10)
}

/// A character whose other case is several characters stays as it is.
fn recase<Case: ExactSizeIterator<Item = char>>(
    character: char,
    convert: fn(char) -> Case,
) -> char {
    let mut converted = convert(character);
    if converted.len() == 1 {
        converted.next().unwrap_or(character)
    } else {
        character
    }
}

/// Going by upper case unites the lower-case variants of a letter, such as the two sigmas.
fn fold_char(character: char) -> char {
    recase(recase(character, char::to_uppercase), char::to_lowercase)
}

pub fn fold_text(text: &str) -> String {
    text.chars()
        .flat_map(char::to_uppercase)
        .flat_map(char::to_lowercase)
        .collect()
}

#[inline]
fn chars_ordered(
    chars: &[Value],
    key: impl Fn(char) -> char,
    accepts: impl Fn(Ordering) -> bool,
) -> Result<bool, Fault> {
    chain(chars, |left, right| {
        Ok(accepts(key(left.char()?).cmp(&key(right.char()?))))
    })
}

impl Concrete {
    pub(super) fn text(&mut self, string: Value) -> Result<String, Fault> {
        self.text_in(string, &[])
    }

    pub(super) fn text_in(&mut self, string: Value, bounds: &[Value]) -> Result<String, Fault> {
        Ok(self.elements::<char>(string, bounds)?.into_iter().collect())
    }

    pub(super) fn string(&mut self, text: &str) -> Result<Value, Fault> {
        // A text has no more characters than bytes.
        self.reserve::<char>(text.len())?;
        Ok(self.heap.string(text))
    }

    /// Symbols are never freed, so each that a program makes counts against its memory.
    pub(super) fn intern(&mut self, name: &str) -> Symbol {
        let symbol = Symbol::new(name);
        // Whether the process knew the symbol before must not matter, or limits would depend on
        // other files.
        if self.symbols_made.insert(symbol) {
            self.heap.leak(name.len() + 64);
        }
        symbol
    }

    pub(super) fn map_text(
        &mut self,
        string: Value,
        convert: fn(&str) -> String,
    ) -> Result<Value, Fault> {
        let text = self.text(string)?;
        self.string(&convert(&text))
    }

    fn strings_ordered(
        &mut self,
        strings: &[Value],
        accepts: fn(Ordering) -> bool,
    ) -> Result<bool, Fault> {
        chain(strings, |left, right| {
            let (left, right) = (char::all(&self.heap, left)?, char::all(&self.heap, right)?);
            let (order, work) = (left.cmp(right), left.len().min(right.len()) / 16);
            self.spend(work).map(|()| accepts(order))
        })
    }

    fn folded_strings_ordered(
        &mut self,
        strings: &[Value],
        accepts: fn(Ordering) -> bool,
    ) -> Result<bool, Fault> {
        chain(strings, |left, right| {
            Ok(accepts(
                fold_text(&self.text(left)?).cmp(&fold_text(&self.text(right)?)),
            ))
        })
    }
}
