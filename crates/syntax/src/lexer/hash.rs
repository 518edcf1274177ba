//! Tokens that start with `#`, which is where the dialects differ.

use super::{
    Lexer, Mode, Scanned, ends_word, is_delimiter, is_whitespace, line_length, plain_length,
};
use crate::decode::{self, closing};
use crate::{ErrorKind, SyntaxKind};

impl Lexer<'_> {
    pub(super) fn hash(&mut self, rest: &str) -> Scanned {
        use {ErrorKind::*, SyntaxKind::*};
        match &rest.as_bytes()[1..] {
            [b'(', ..] => (Open, 2),
            // Each of these starts like a shorter prefix, and so must be tried before it.
            [b',' | b'$' | b'+', b'@', ..] => (Prefix, 3),
            [b';' | b'\'' | b'`' | b',' | b'&' | b'~' | b'$' | b'+', ..] => (Prefix, 2),
            // Gauche's debugging marks leave the meaning of the next datum as it is.
            [b'?', b'=' | b',', ..] => (Directive, 3),
            [b'\\', ..] => self.character(rest),
            [b'!', ..] => self.bang(rest),
            [b'|', ..] => self.delimited(rest, BlockComment, UnclosedComment, block_comment_length),
            [b'>', ..] => {
                self.delimited(rest, BlockComment, UnclosedComment, |rest| past(rest, "<#"))
            }
            [b'"', ..] => self.string(rest, 2, Interpolation),
            [b'*', b'"', ..] => self.string(rest, 3, Opaque),
            [b'u', b'8', b'"', ..] => self.string(rest, 4, Opaque),
            // Racket's regular expressions, on strings and on bytes.
            [b'r' | b'p', b'x', b'"', ..] => self.string(rest, 4, Opaque),
            [b'r' | b'p', b'x', b'#', b'"', ..] => self.string(rest, 5, Opaque),
            [b'<', b'<', ..] => self.delimited(rest, String, UnclosedString, here_document_length),
            [b'<', b'#', ..] => {
                self.delimited(rest, Interpolation, UnclosedString, here_document_length)
            }
            [b'/', ..] => self.delimited(rest, Opaque, UnclosedLiteral, regex_length),
            [b'[', ..] => self.delimited(rest, Opaque, UnclosedLiteral, char_set_length),
            [b'{', ..] => self.braced(rest),
            [b':', b'#', b'{', ..] => {
                self.delimited(rest, Keyword, UnclosedSymbol, |rest| past(rest, "}#"))
            }
            [b':', ..] => (Keyword, self.word_length(rest).unwrap_or(2)),
            // Gambit and CHICKEN spell their internal names `##name`.
            [b'#', ..] => self.word(rest),
            _ => self.hash_word(rest),
        }
    }

    /// What starts with `#{`: a symbol, or LilyPond's music.
    fn braced(&mut self, rest: &str) -> Scanned {
        let find_end = |rest: &str| {
            generated_symbol_length(rest)
                .or_else(|| music_length(rest))
                .or_else(|| past(rest, "}#"))
        };
        let unclosed = ErrorKind::UnclosedSymbol;
        match self.delimited(rest, SyntaxKind::Symbol, unclosed, find_end) {
            (SyntaxKind::Symbol, length) if rest[..length].ends_with("#}") => {
                (SyntaxKind::Interpolation, length)
            }
            scanned => scanned,
        }
    }

    fn character(&mut self, rest: &str) -> Scanned {
        let start = 2 + modifiers_length(&rest.as_bytes()[2..]);
        let Some(first) = rest[start..].chars().next() else {
            return self.fail(ErrorKind::UnknownChar, start);
        };
        let mut length = start + first.len_utf8();
        // A delimiter is a character by itself, so `#\(a` is two tokens.
        if !is_delimiter(first) {
            let name = &rest[length..];
            length += name
                .find(|next| is_delimiter(next) || matches!(next, '#' | '\''))
                .unwrap_or(name.len());
        }
        match decode::character(&rest[..length]) {
            Some(_) => (SyntaxKind::Char, length),
            // A key with modifiers is valid in MIT Scheme, but is no Unicode character.
            None if start > 2 => (SyntaxKind::Opaque, length),
            None => self.fail(ErrorKind::UnknownChar, length),
        }
    }

    /// What starts with `#!`: a directive, a named constant, or a script header.
    fn bang(&mut self, rest: &str) -> Scanned {
        let length = plain_length(rest);
        let name = rest[2..length].to_ascii_lowercase();
        let kind = match name.as_str() {
            "fold-case" | "no-fold-case" => {
                self.fold_case = name == "fold-case";
                self.saw_far = true;
                SyntaxKind::Directive
            }
            "r6rs" | "r7rs" | "chezscheme" | "curly-infix" | "curly-infix-and-bracket-lists" => {
                SyntaxKind::Directive
            }
            "eof" => SyntaxKind::Eof,
            "optional" | "rest" | "key" => SyntaxKind::Marker,
            "default" | "void" | "unspecific" | "unbound" | "bwp" | "base-rtd" => {
                SyntaxKind::Opaque
            }
            // Guile reads `#! ... !#` as a comment. With no `!#`, this is a shebang line or a
            // constant that some system has.
            _ => match self
                .is_patient()
                .then(|| self.search(rest, script_header_length))
                .flatten()
            {
                Some(length) => return (SyntaxKind::BlockComment, length),
                None if name.is_empty() || name.contains('/') => {
                    return (SyntaxKind::Directive, line_length(rest));
                }
                None => SyntaxKind::Opaque,
            },
        };
        (kind, length)
    }

    fn hash_word(&mut self, rest: &str) -> Scanned {
        let digits = rest[1..].bytes().take_while(u8::is_ascii_digit).count();
        if let Some(label) = rest
            .get(..digits + 2)
            .filter(|label| decode::label(label).is_some())
        {
            let kind = if label.ends_with('=') {
                SyntaxKind::Prefix
            } else {
                SyntaxKind::LabelReference
            };
            return (kind, label.len());
        }
        // A boolean may be followed by a letter of a word, such as `#`, so it is tried first.
        if let Some(length) = boolean_length(rest) {
            return (SyntaxKind::Boolean, length);
        }
        let length = plain_length(rest);
        let (word, after) = rest.split_at(length);
        match &word[1..] {
            _ if number::is_number(word) => (SyntaxKind::Number, length),
            "lang" if after.starts_with(' ') => {
                self.mode = match after.starts_with(" at-exp ") {
                    true => Mode::AtForms(0),
                    false => Mode::Racket,
                };
                self.saw_far = true;
                (SyntaxKind::Language, line_length(rest))
            }
            "nil" => (SyntaxKind::Opaque, length),
            name if name[digits..].starts_with(['%', '*']) => (SyntaxKind::Opaque, length),
            name if is_gauche_number(name, digits) => (SyntaxKind::Opaque, length),
            name if after.starts_with('(') && is_array_tag(name) => (SyntaxKind::Open, length + 1),
            _ => self.fail(ErrorKind::UnknownHashSyntax, length),
        }
    }
}

/// The length of MIT Scheme's key modifiers in a character name, as in `c-m-x` or `c-\(`.
fn modifiers_length(name: &[u8]) -> usize {
    let modifiers = name
        .chunks_exact(2)
        .take_while(|pair| b"cmshCMSH".contains(&pair[0]) && pair[1] == b'-');
    let length = 2 * modifiers.count();
    length + usize::from(length > 0 && name.get(length) == Some(&b'\\'))
}

/// Old code writes `#t#f` and `#f'x` with nothing between.
fn boolean_length(text: &str) -> Option<usize> {
    ["#t", "#f", "#true", "#false"].iter().find_map(|spelling| {
        let (word, after) = text.split_at_checked(spelling.len())?;
        let ends = ends_word(after) || after.starts_with(['#', '\'', '|']);
        (ends && word.eq_ignore_ascii_case(spelling)).then_some(word.len())
    })
}

/// `36rzz` or `xffff_ffff`, as they stand after the `#`.
fn is_gauche_number(name: &str, digits: usize) -> bool {
    (digits > 0 && name[digits..].starts_with('r'))
        || number::is_number(&format!("#{}", name.replace('_', "")))
}

/// What may stand between `#` and `(`: a rank or length, an element type, then bounds, as in
/// `2f64@1@1`.
fn is_array_tag(tag: &str) -> bool {
    let tag = tag
        .trim_start_matches(|digit: char| digit.is_ascii_digit())
        .to_ascii_lowercase();
    let element = tag.split(['@', ':']).next().unwrap_or_default();
    let numeric = element.strip_prefix(['u', 's', 'f', 'c']);
    matches!(
        element,
        "" | "a"
            | "b"
            | "s"
            | "vu8"
            | "vfx"
            | "vfl"
            | "fl"
            | "fx"
            | "hash"
            | "hasheq"
            | "hasheqv"
            | "hashalw"
    ) || matches!(numeric, Some("1" | "8" | "16" | "32" | "64" | "128"))
}

/// The length up to and including `end`, which cannot overlap the two bytes that open the token.
fn past(text: &str, end: &str) -> Option<usize> {
    Some(2 + text[2..].find(end)? + end.len())
}

fn block_comment_length(text: &str) -> Option<usize> {
    let (mut index, mut depth) = (2, 1_usize);
    while depth > 0 {
        match text.as_bytes().get(index..index + 2)? {
            // Block comments nest.
            b"#|" => (index, depth) = (index + 2, depth + 1),
            b"|#" => (index, depth) = (index + 2, depth - 1),
            _ => index += 1,
        }
    }
    Some(index)
}

/// Only a `!#` that stands alone counts, lest one in a string turn a shebang line into a comment.
fn script_header_length(text: &str) -> Option<usize> {
    let mut ends = text.match_indices("!#").map(|(index, _)| index + 2);
    ends.find(|&end| end >= 4 && text[end..].chars().next().is_none_or(is_whitespace))
}

fn here_document_length(text: &str) -> Option<usize> {
    let mut lines = text.split('\n');
    let header = lines.next()?;
    let tag = header[3..].trim_end();
    let mut length = header.len();
    for line in lines {
        if line.trim_end() == tag {
            return Some(length + 1 + tag.len());
        }
        length += 1 + line.len();
    }
    None
}

fn regex_length(text: &str) -> Option<usize> {
    let mut index = 2;
    loop {
        index += match *text.as_bytes().get(index)? {
            b'\\' => 2,
            // A slash inside a character class does not end the expression.
            b'[' => bracketed_length(&text.as_bytes()[index..])?,
            b'/' => return Some(index + 1 + usize::from(text[index + 1..].starts_with('i'))),
            _ => 1,
        };
    }
}

fn char_set_length(text: &str) -> Option<usize> {
    Some(1 + bracketed_length(&text.as_bytes()[1..])?)
}

/// The length of a `[...]` that may hold escapes and classes such as `[:alpha:]`.
fn bracketed_length(bytes: &[u8]) -> Option<usize> {
    let mut index = 1;
    loop {
        index = match bytes.get(index..)? {
            [b'\\', ..] => index + 2,
            [b'[', b':', ..] => closing(bytes, index, b']')? + 1,
            [b']', ..] => return Some(index + 1),
            _ => index + 1,
        };
    }
}

/// Chez Scheme's `#{name unique-name}`.
fn generated_symbol_length(text: &str) -> Option<usize> {
    let end = past(text, "}")?;
    let inside = &text[2..end - 1];
    let is_two_words = inside.split_whitespace().count() == 2 && !inside.ends_with('#');
    (is_two_words && ends_word(&text[end..])).then_some(end)
}

/// LilyPond's `#{ ... #}`, which nests. `None` if Guile's `#{any text}#` ends first.
fn music_length(text: &str) -> Option<usize> {
    let (mut index, mut depth) = (2, 1_usize);
    while depth > 0 {
        match &text.as_bytes()[index..] {
            [] => return None,
            [b'#', b'{', ..] => (index, depth) = (index + 2, depth + 1),
            [b'#', b'}', next @ ..] if next.first() != Some(&b'#') => {
                (index, depth) = (index + 2, depth - 1);
            }
            [b'}', b'#', next @ ..] if next.first() != Some(&b'}') => return None,
            _ => index += 1,
        }
    }
    Some(index)
}
