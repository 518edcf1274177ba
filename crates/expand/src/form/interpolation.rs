//! The code inside Gauche's `#"..."`.

use syntax::Parse;

/// Each expression that follows a `~`, with its offset in the token. `None` if the token is of
/// another kind, or if an expression does not read the same in the text as in the string.
pub(super) fn interpolated_code(token: &str) -> Option<Vec<(usize, Parse)>> {
    let mut rest = token.strip_prefix("#\"")?.strip_suffix('"')?;
    let mut parts = Vec::new();
    while let Some((_, after)) = rest.split_once('~') {
        // `~~` stands for a tilde.
        if let Some(after) = after.strip_prefix('~') {
            rest = after;
            continue;
        }
        let (code, after_code) = after.split_at(code_length(after)?);
        let parse = syntax::parse(code);
        if code.contains('\\') || !parse.errors().is_empty() {
            return None;
        }
        parts.push((token.len() - 1 - after.len(), parse));
        rest = after_code;
    }
    Some(parts)
}

fn code_length(text: &str) -> Option<usize> {
    let ends_name = |next: char| next.is_whitespace() || "()[]{}|,;'`\\".contains(next);
    match text.chars().next() {
        Some('(' | '[' | '\'' | '`' | '#') => Some(syntax::parse_first(text, false).end),
        Some('|') => Some(text[1..].find('|')? + 2),
        _ => Some(text.find(ends_name).unwrap_or(text.len())),
    }
}
