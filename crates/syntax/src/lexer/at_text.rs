//! How the text of an `@` form is cut into strings.
//!
//! Each line is a string, and so is each line break. The indentation that all lines share is
//! dropped, and the rest of a line's indentation is a string of its own.

use std::ops::Range;

/// What a walk over an `@` form meets, with its place in the token.
#[derive(Clone)]
pub(super) enum Piece {
    /// Any number of data. Even with none, as in `@||`, it keeps two texts apart.
    Code(Range<usize>),
    Text(Range<usize>, String),
    /// A line break, with the blanks around it.
    Break {
        range: Range<usize>,
        next_column: usize,
    },
}

const TAB_WIDTH: usize = 8;

/// The column at which a text ends, if its first line starts in column 0.
pub(super) fn end_column(text: &str) -> usize {
    let last_line = text.rsplit('\n').next().unwrap_or(text);
    last_line.chars().fold(0, |column, next| match next {
        '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        _ => column + 1,
    })
}

/// Adds text, which joins any text just before it.
pub(super) fn push_text(pieces: &mut Vec<Piece>, range: Range<usize>, text: &str) {
    match pieces.last_mut() {
        Some(Piece::Text(earlier, joined)) => {
            earlier.end = range.end;
            joined.push_str(text);
        }
        _ => pieces.push(Piece::Text(range, text.to_owned())),
    }
}

/// Turns the line breaks of one `{ }` into strings.
///
/// Text on the first line counts towards the shared indentation, and a token does not know its
/// column. So this gives `None` if the result depends on more than `least_first_column`.
pub(super) fn lay_out(pieces: &[Piece], least_first_column: usize) -> Option<Vec<Piece>> {
    let is_break = |piece: &Piece| matches!(piece, Piece::Break { .. });
    // An empty line has no indentation.
    let indentation = |index: usize| match (&pieces[index], pieces.get(index + 1)) {
        (Piece::Break { next_column, .. }, Some(next)) if !is_break(next) => Some(*next_column),
        _ => None,
    };
    let shared = (0..pieces.len()).filter_map(indentation).min().unwrap_or(0);
    let starts_on_first_line = pieces.first().is_some_and(|first| !is_break(first));
    if starts_on_first_line && least_first_column < shared {
        return None;
    }
    let has_only_breaks = pieces.iter().all(is_break);
    let mut laid_out = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let Piece::Break { range, .. } = piece else {
            laid_out.push(piece.clone());
            continue;
        };
        let is_at_a_brace = index == 0 || index + 1 == pieces.len();
        if has_only_breaks || !is_at_a_brace {
            laid_out.push(Piece::Text(range.clone(), "\n".to_owned()));
        }
        if let Some(column) = indentation(index).filter(|&column| column > shared) {
            laid_out.push(Piece::Text(range.clone(), " ".repeat(column - shared)));
        }
    }
    Some(laid_out)
}
