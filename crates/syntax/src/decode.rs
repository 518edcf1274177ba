//! The values that tokens stand for. Each function takes a token's text.
//!
//! Outside a [`SyntaxKind::Broken`] node, a function given a token of its own kind never returns
//! `None`.

use std::borrow::Cow;
use std::ops::Range;

use number::Number;
use rowan::{GreenNodeData, TextSize};

use crate::SyntaxKind;

/// The name of a `Symbol` or `FoldedSymbol`.
#[inline]
pub fn symbol(kind: SyntaxKind, text: &str) -> Cow<'_, str> {
    let is_escape = |byte| matches!(byte, b'|' | b'\\' | b'{');
    if kind == SyntaxKind::FoldedSymbol || text.bytes().any(is_escape) {
        Cow::Owned(escaped_symbol(kind, text))
    } else {
        Cow::Borrowed(text)
    }
}

fn escaped_symbol(kind: SyntaxKind, text: &str) -> String {
    let braced = text
        .strip_prefix("#{")
        .and_then(|rest| rest.strip_suffix("}#").or(rest.strip_suffix('}')));
    if let Some(name) = braced {
        return unescape(name, |_| ()).into_owned();
    }
    let mut name = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        // What stands between bars keeps its case, even where the rest is folded.
        if let Some(end) = (first == '|')
            .then(|| closing(rest.as_bytes(), 1, b'|'))
            .flatten()
        {
            name.push_str(&unescape(&rest[1..end], |_| ()));
            length = end + 1;
        } else if let Some((escaped, escape_length)) = inline_hex_escape(rest) {
            name.push(escaped);
            length = escape_length;
        } else if kind == SyntaxKind::FoldedSymbol {
            name.extend(first.to_lowercase());
        } else {
            name.push(first);
        }
        rest = &rest[length..];
    }
    name
}

/// The name of a `Keyword`, without its `#:`.
pub fn keyword(text: &str) -> Cow<'_, str> {
    symbol(SyntaxKind::Symbol, text.strip_prefix("#:").unwrap_or(text))
}

pub fn boolean(text: &str) -> bool {
    matches!(text.as_bytes().get(1), Some(b't' | b'T'))
}

const CHAR_NAMES: &[(&str, char)] = &[
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("null", '\0'),
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("linefeed", '\n'),
    ("vtab", '\x0b'),
    ("page", '\x0c'),
    ("altmode", '\x1b'),
    ("rubout", '\x7f'),
    ("bell", '\x07'),
    ("del", '\x7f'),
    ("nl", '\n'),
    ("np", '\x0c'),
    ("nel", '\u{85}'),
    ("nbsp", '\u{a0}'),
    ("ls", '\u{2028}'),
];

/// ASCII's names for codes 0 to 32, which Guile accepts.
const CONTROL_NAMES: &str = "nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si \
                             dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fs gs rs us sp";

pub fn character(text: &str) -> Option<char> {
    let name = text.strip_prefix("#\\")?;
    let mut chars = name.chars();
    let first = chars.next()?;
    let rest = chars.as_str();
    // Guile writes a combining character on a dotted circle.
    if rest.is_empty() || rest == "\u{25cc}" {
        return Some(first);
    }
    // Names come first, since some start with a letter that also marks a code.
    let named = CHAR_NAMES
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|&(_, named)| named);
    named.or_else(|| match first {
        'x' | 'X' => code_point(rest, 16),
        '0'..='7' => code_point(name, 8),
        'u' | 'U' if rest.len() > 1 => code_point(rest.strip_prefix('+').unwrap_or(rest), 16),
        _ => CONTROL_NAMES
            .split(' ')
            .zip('\0'..)
            .find_map(|(known, control)| known.eq_ignore_ascii_case(name).then_some(control)),
    })
}

fn code_point(digits: &str, radix: u32) -> Option<char> {
    // Rust would accept a sign here, and Scheme does not.
    if digits.starts_with('+') {
        return None;
    }
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

/// The contents of a `String`.
pub fn string(text: &str) -> Cow<'_, str> {
    if text.starts_with("#<<") {
        // The first line and the last hold the tag.
        let body = text
            .split_once('\n')
            .and_then(|(_, rest)| rest.rsplit_once('\n'));
        return Cow::Borrowed(body.map_or("", |(body, _)| body));
    }
    let contents = text.strip_prefix('"').unwrap_or(text);
    unescape(contents.strip_suffix('"').unwrap_or(contents), |_| ())
}

/// Replaces escapes, and line endings by `\n`. An unknown escape is reported and kept as written.
pub(crate) fn unescape(text: &str, mut report: impl FnMut(Range<usize>)) -> Cow<'_, str> {
    let is_special = |byte: u8| byte == b'\\' || byte == b'\r';
    if !text.bytes().any(is_special) {
        return Cow::Borrowed(text);
    }
    let mut value = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(index) = rest.bytes().position(is_special) {
        value.push_str(&rest[..index]);
        rest = &rest[index..];
        if let Some(next_line) = strip_line_ending(rest) {
            value.push('\n');
            rest = next_line;
        } else if let Some(next_line) = strip_line_ending(rest[1..].trim_start_matches([' ', '\t']))
        {
            // A backslash at the end of a line joins it to the next, without the indentation.
            rest = next_line.trim_start_matches([' ', '\t']);
        } else if let Some((escaped, length)) = escape(rest) {
            value.push(escaped);
            rest = &rest[length..];
        } else {
            let start = text.len() - rest.len();
            report(start..start + rest.chars().take(2).map(char::len_utf8).sum::<usize>());
            value.push('\\');
            rest = &rest[1..];
        }
    }
    value.push_str(rest);
    Cow::Owned(value)
}

fn strip_line_ending(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n")
        .or(text.strip_prefix(['\n', '\r']))
}

/// The character and the length of the escape that `text` starts with.
fn escape(text: &str) -> Option<(char, usize)> {
    let fixed = |digits: Range<usize>, radix| {
        Some((code_point(text.get(digits.clone())?, radix)?, digits.end))
    };
    let letter = text[1..].chars().next()?;
    let escaped = match letter {
        // The reports end the digits with `;`, and Guile takes exactly two.
        'x' | 'X' => return inline_hex_escape(text).or_else(|| fixed(2..4, 16)),
        'u' => return fixed(2..6, 16),
        'U' => return fixed(2..10, 16).or_else(|| fixed(2..8, 16)),
        '0'..='7' => return fixed(1..4, 8).or_else(|| fixed(1..2, 8)),
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        // A letter may mean something to some system, so it is not guessed at. Punctuation stands
        // for itself.
        _ if letter.is_alphanumeric() => return None,
        _ => letter,
    };
    Some((escaped, 1 + letter.len_utf8()))
}

/// The character and the length of the `\x41;` that `text` starts with.
pub(crate) fn inline_hex_escape(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('\\')?.strip_prefix(['x', 'X'])?;
    let digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
    rest[digits..]
        .starts_with(';')
        .then_some((code_point(&rest[..digits], 16)?, digits + 3))
}

/// The index of the first `delimiter` from `start` on that no backslash escapes.
pub(crate) fn closing(bytes: &[u8], start: usize, delimiter: u8) -> Option<usize> {
    let mut index = start;
    loop {
        match *bytes.get(index)? {
            // This may land inside a character, whose later bytes are never an ASCII delimiter.
            b'\\' => index += 2,
            byte if byte == delimiter => return Some(index),
            _ => index += 1,
        }
    }
}

/// One item of a bytevector.
pub fn byte(text: &str) -> Option<u8> {
    match Number::parse(text, 10).ok()? {
        Number::Fixnum(value) => u8::try_from(value).ok(),
        _ => None,
    }
}

/// The contents of a `Bytevector` node.
pub fn bytevector(node: &GreenNodeData) -> Option<Vec<u8>> {
    crate::items(node, TextSize::new(0))
        .map(|(_, item)| byte(item.into_token()?.text()))
        .collect()
}

/// The number in `#0=` or `#0#`.
pub fn label(text: &str) -> Option<u64> {
    text.strip_prefix('#')?
        .strip_suffix(['=', '#'])?
        .parse()
        .ok()
}

/// The keyword that the `Prefix` of an `Abbreviation` stands for.
pub fn abbreviation(prefix: &str) -> Option<&'static str> {
    Some(match prefix {
        "'" => "quote",
        "`" => "quasiquote",
        "," => "unquote",
        ",@" => "unquote-splicing",
        "#'" => "syntax",
        "#`" => "quasisyntax",
        "#," => "unsyntax",
        "#,@" => "unsyntax-splicing",
        // Guix's staged code. CHICKEN's `#$` and `#+` read as these too: forms of unknown meaning.
        "#~" => "gexp",
        "#$" => "ungexp",
        "#$@" => "ungexp-splicing",
        "#+" => "ungexp-native",
        "#+@" => "ungexp-native-splicing",
        _ => return None,
    })
}

/// The text of the `Prefix` or `Open` token with which a node starts.
pub fn opener(node: &GreenNodeData) -> &str {
    node.children()
        .next()
        .and_then(|first| first.into_token())
        .map_or("", |token| token.text())
}
