//! Comments that silence the reports on one form: `; schemeflow: ignore dead-branch`.

use ir::Span;
use syntax::SyntaxKind;

use super::{Code, Diagnostic};
use crate::SourceFile;
use crate::form::Form;

pub(crate) const DIRECTIVE: &str = "schemeflow:";

pub(super) struct Silence {
    span: Span,
    codes: Vec<Code>,
}

impl Silence {
    pub fn covers(&self, report: &Diagnostic) -> bool {
        (self.span.start..self.span.end).contains(&report.span.start)
            && self.codes.contains(&report.code)
    }
}

pub(super) fn silences(file: &SourceFile) -> Vec<Silence> {
    let silence = |(offset, _)| {
        // The same words in a string silence nothing.
        let comment = file.token_at(offset as u32).filter(Form::is_comment)?;
        Some(Silence {
            codes: codes_in(comment.token_text())?,
            span: silenced_by(file, &comment)?,
        })
    };
    file.text
        .match_indices(DIRECTIVE)
        .filter_map(silence)
        .collect()
}

/// The codes that the comment names, or all if it names none. `--` starts a reason.
fn codes_in(comment: &str) -> Option<Vec<Code>> {
    let directive = comment
        .trim_start_matches([';', '#', '|', ' ', '\t'])
        .strip_prefix(DIRECTIVE)?;
    let words = directive
        .trim_end_matches("|#")
        .split(|character: char| character.is_whitespace() || character == ',');
    let mut words = words
        .filter(|word| !word.is_empty())
        .take_while(|&word| word != "--")
        .peekable();
    words.next_if_eq(&"ignore")?;
    Some(if words.peek().is_none() {
        Code::ALL.to_vec()
    } else {
        // A misspelt code silences nothing, and does not turn into all of them.
        words.filter_map(Code::from_name).collect()
    })
}

/// The next form; or, for a line comment that follows code, the forms that start on its line.
fn silenced_by(file: &SourceFile, comment: &Form) -> Option<Span> {
    if comment.kind() == SyntaxKind::BlockComment || comment.starts_line() {
        return comment
            .later_siblings()
            .find(|form| form.kind().is_item())
            .map(|form| form.span());
    }
    let span = comment.span();
    let start = file.text[..span.start as usize]
        .rfind(['\n', '\r'])
        .map_or(0, |end| end as u32 + 1);
    // The outermost of them ends last, which may be many lines further on.
    let opened_on_line = comment
        .ancestors()
        .filter(|form| form.kind() != SyntaxKind::Root && form.span().start >= start);
    Some(Span {
        start,
        ..opened_on_line.last()?.span()
    })
}
