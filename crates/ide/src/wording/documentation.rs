//! What the user wrote about a definition: the comment above it, or its docstring.

use expand::{Binding, BindingKind};
use flow::Procedure;
use ir::Span;
use syntax::{SyntaxKind, decode};

use crate::diagnostics::DIRECTIVE;
use crate::form::Form;
use crate::{Analysis, SourceFile};

/// The lines of documentation that are shown.
const MAX_LINES: usize = 40;

impl Analysis {
    pub(crate) fn binding_documentation(&self, binding: &Binding) -> Option<String> {
        match binding.kind {
            BindingKind::Variable(_) | BindingKind::Macro => self.documentation(binding.form?),
            BindingKind::Standard(primitive) => Some(primitive.documentation().to_owned()),
            _ => None,
        }
    }

    pub(crate) fn procedure_documentation(&self, procedure: Procedure) -> Option<String> {
        match procedure {
            Procedure::Lambda(lambda) => self.documentation(self.program()[lambda].form),
            Procedure::Standard(primitive) => Some(primitive.documentation().to_owned()),
            Procedure::Made { .. } => None,
        }
    }

    fn documentation(&self, definition: Span) -> Option<String> {
        let (file, definition) = self.file(definition.file)?.definition_alone(definition)?;
        file.documentation(definition)
    }
}

impl SourceFile {
    pub(crate) fn documentation(&self, definition: Span) -> Option<String> {
        let form = self.covering(definition)?;
        let texts = [comment_above(&form), docstring(&form).unwrap_or_default()];
        let mut lines: Vec<String> = texts
            .iter()
            .flat_map(|text| unindented(text))
            // One more than is shown, to tell whether any was left out.
            .take(MAX_LINES + 1)
            .collect();
        if let Some(beyond) = lines.get_mut(MAX_LINES) {
            *beyond = "…".to_owned();
        }
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

/// The comments on the lines directly above the form, without their marks.
fn comment_above(form: &Form) -> String {
    // The comment above a form with an error is outside the node that wraps it.
    let broken = form
        .parent()
        .filter(|parent| parent.kind() == SyntaxKind::Broken);
    let mut comments = Vec::new();
    let mut is_above = false;
    for before in broken.as_ref().unwrap_or(form).earlier_siblings() {
        match before.kind() {
            // A blank line ends the comment, as what is above it is about something else.
            SyntaxKind::Whitespace if before.line_breaks() < 2 => {
                is_above |= before.line_breaks() == 1
            }
            // One on the definition's own line is a remark, and no documentation.
            SyntaxKind::BlockComment if !is_above => {}
            _ if before.is_comment() && before.starts_line() => comments.push(before),
            _ => break,
        }
    }
    let texts =
        comments
            .iter()
            .rev()
            .map(|comment| match comment.token_text().strip_prefix("#|") {
                Some(block) => block.trim_end_matches("|#"),
                None if comment.kind() == SyntaxKind::BlockComment => "",
                None => comment
                    .token_text()
                    .trim_start_matches(';')
                    .trim_end_matches(';'),
            });
    texts
        .filter(|text| !text.trim_start().starts_with(DIRECTIVE))
        .collect::<Vec<_>>()
        .join("\n")
}

/// The string that starts a body, if more follows it.
fn docstring(definition: &Form) -> Option<String> {
    let value = definition
        .items()
        .last()
        .filter(|value| value.head().is_some_and(|head| head.contains("lambda")));
    [Some(definition.clone()), value]
        .into_iter()
        .flatten()
        .find_map(|procedure| {
            let mut body = procedure.items().skip(2);
            let string = body
                .next()
                .filter(|first| first.kind() == SyntaxKind::String)?;
            body.next()
                .map(|_| decode::string(string.token_text()).into_owned())
        })
}

/// The lines without their common indentation, and without blank lines or rules at either end.
fn unindented(text: &str) -> Vec<String> {
    let text = text.replace("\r\n", "\n").replace(
        |character: char| character.is_control() && !"\n\r\t".contains(character),
        " ",
    );
    let mut lines: Vec<&str> = text.split(['\n', '\r']).map(str::trim_end).collect();
    let has_words = |line: &&str| line.contains(char::is_alphanumeric);
    lines.truncate(lines.iter().rposition(has_words).map_or(0, |last| last + 1));
    lines.drain(..lines.iter().position(has_words).unwrap_or(0));
    let indentation = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    // Only ASCII blanks are counted, so the cut cannot fall inside a character.
    let common = lines
        .iter()
        .filter(|line| !line.is_empty())
        .map(indentation)
        .min()
        .unwrap_or(0);
    lines
        .iter()
        .map(|line| line.get(common..).unwrap_or_default().to_owned())
        .collect()
}
