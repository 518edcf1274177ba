//! The standard forms, as text with tab stops.

use standard::Primitive;

use super::{Completion, Offer, Typing};
use crate::{Analysis, SourceFile};

/// Each keyword with what follows it. A line is indented from the form's opening bracket.
const SNIPPETS: &[(&str, &str)] = &[
    ("define", " (${1:name} ${2:parameter})\n  ${3:body}"),
    ("define*", " (${1:name} #:key ${2:parameter})\n  ${3:body}"),
    ("define-values", " (${1:name}) ${2:expression}"),
    ("lambda", " (${1:parameter}) ${2:body}"),
    ("case-lambda", "\n  ((${1:parameter}) ${2:body})"),
    (
        "if",
        " ${1:test}\n    ${2:consequent}\n    ${3:alternative}",
    ),
    ("when", " ${1:test}\n  ${2:body}"),
    ("unless", " ${1:test}\n  ${2:body}"),
    (
        "cond",
        " (${1:test} ${2:result})\n      (else ${3:default})",
    ),
    (
        "case",
        " ${1:key}\n  ((${2:datum}) ${3:result})\n  (else ${4:default})",
    ),
    ("match", " ${1:expression}\n  (${2:pattern} ${3:result})"),
    ("let", LET),
    ("let", " ${1:loop} ((${2:name} ${3:value}))\n  ${4:body}"),
    ("let*", LET),
    ("letrec", LET),
    ("letrec*", LET),
    ("let-values", LET_VALUES),
    ("let*-values", LET_VALUES),
    ("receive", " (${1:name}) ${2:expression}\n  ${3:body}"),
    (
        "parameterize",
        " ((${1:parameter} ${2:value}))\n  ${3:body}",
    ),
    (
        "do",
        " ((${1:i} 0 (+ $1 1)))\n    ((= $1 ${2:count}))\n  ${3:body}",
    ),
    (
        "guard",
        " (${1:condition} (${2:test} ${3:result}))\n  ${4:body}",
    ),
    (
        "define-syntax",
        " ${1:name}\n  (syntax-rules ()\n    ((_ ${2:pattern}) ${3:template}))",
    ),
    ("syntax-rules", " ()\n  ((_ ${1:pattern}) ${2:template})"),
    (
        "define-library",
        " (${1:name})\n  (export ${2:name})\n  (import (scheme base))\n  (begin\n    ${3:body})",
    ),
    (
        "library",
        " (${1:name})\n  (export ${2:name})\n  (import (rnrs))\n  ${3:body}",
    ),
    ("define-module", " (${1:name})\n  #:export (${2:name})"),
];

const LET: &str = " ((${1:name} ${2:value}))\n  ${3:body}";
const LET_VALUES: &str = " (((${1:name}) ${2:expression}))\n  ${3:body}";

/// One keyword has two shapes, and the library that the file takes it from decides.
const R7RS_RECORD: &str = " <${1:name}>\n  (make-$1 ${2:field})\n  $1?\n  ($2 $1-$2)";
const R6RS_RECORD: &str = " ${1:name}\n  (fields ${2:field})";

impl Analysis {
    /// For a keyword that is in scope under the spelling `name`.
    pub(super) fn snippets(&self, typing: &Typing, name: &str, row: Primitive) -> Vec<Completion> {
        let (slot, span) = (&typing.slot, typing.span);
        // The operands that are there already would be pushed out of their places.
        let has_operands = slot.around.items().any(|item| item.span() != span);
        let (Some(file), false) = (self.file(span.file), slot.is_head() && has_operands) else {
            return Vec::new();
        };
        let (bracket, open, close) = if slot.is_head() {
            (slot.around.span().start, "", "")
        } else {
            (span.start, "(", ")")
        };
        let line_break = format!("\n{}", " ".repeat(offset_in_line(file, bracket)));
        let snippet = |operands: &str| {
            let keyword = name.replace('\\', "\\\\").replace('$', "\\$");
            let text = format!(
                "{open}{keyword}{}{close}",
                operands.replace('\n', &line_break)
            );
            Completion {
                detail: Some(format!("({name} {})", outline(operands))),
                ..Completion::new(name.to_owned(), Offer::Snippet(text))
            }
        };
        if row.name() == "define-record-type" {
            let has_r6rs_records = self
                .names_in_scope(typing.cursor())
                .iter()
                .any(|(it, _)| it.as_str() == "fields");
            return vec![snippet(if has_r6rs_records {
                R6RS_RECORD
            } else {
                R7RS_RECORD
            })];
        }
        let shapes = SNIPPETS
            .iter()
            .filter(|(keyword, _)| *keyword == row.name());
        shapes.map(|(_, operands)| snippet(operands)).collect()
    }
}

/// How far the offset is from the first text on its line. An editor adds the line's own indentation.
fn offset_in_line(file: &SourceFile, offset: u32) -> usize {
    let line = file.text[..offset as usize].rsplit(['\n', '\r']).next();
    line.unwrap_or_default().trim_start().chars().count()
}

/// A snippet on one line, as it reads before anything is filled in.
fn outline(snippet: &str) -> String {
    let mut text = snippet.split_whitespace().collect::<Vec<_>>().join(" ");
    for stop in 1..=4 {
        let opening = format!("${{{stop}:");
        let word = text
            .split_once(&opening)
            .and_then(|(_, rest)| rest.split_once('}'));
        if let Some(word) = word.map(|(word, _)| word.to_owned()) {
            text = text.replace(&format!("{opening}{word}}}"), &word);
            text = text.replace(&format!("${stop}"), &word);
        }
    }
    text
}
