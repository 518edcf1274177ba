//! Saying where a bracket belongs, by the indentation. No report is added, so odd indentation in
//! correct code draws none: a report that is there anyway gets a better place, or an explanation.

use indent::{Repair, Slip};
use ir::Span;
use syntax::{ErrorKind, SyntaxKind};

use super::failure::THIS_CALL_GIVES;
use super::{Code, Diagnostic, Fix, Severity};
use crate::SourceFile;
use crate::form::Form;
use crate::wording::one_line;

/// The forms in a file that are looked into. Each is read again many times.
const MAX_FORMS: usize = 8;

/// The characters of a list that are quoted, to say which is meant.
const QUOTED_LENGTH: usize = 24;

/// The heads of forms that only hold others.
const CONTAINERS: [&str; 4] = ["library", "define-library", "module", "begin"];

/// A repair of the text from `start` on.
struct Found<'a> {
    file: &'a SourceFile,
    start: u32,
    repair: Repair,
}

pub(super) fn locate(file: &SourceFile, reports: &mut Vec<Diagnostic>) {
    if reports
        .iter()
        .all(|report| report.severity < Severity::Warning)
    {
        return;
    }
    place_imbalances(file, reports);
    explain_faults(file, reports);
}

/// Moves the report of each bracket with no partner.
fn place_imbalances(file: &SourceFile, reports: &mut Vec<Diagnostic>) {
    let errors = file.parse().errors().iter();
    let is_imbalance = |kind| {
        matches!(
            kind,
            ErrorKind::UnclosedBracket { .. } | ErrorKind::StrayCloser
        )
    };
    for error in errors
        .filter(|error| is_imbalance(error.kind))
        .take(MAX_FORMS)
    {
        let offset = u32::from(error.range.start());
        let is_its = |report: &&mut Diagnostic| {
            report.span.start == offset && report.message == error.to_string()
        };
        if let Some(report) = reports.iter_mut().find(is_its)
            && let Some(found) = unbalanced(file, offset)
        {
            report.span = found.place();
            report.message = found.explanation();
            report.fixes.push(found.fix());
            // A form that ends too early is read as a whole one, and what else is wrong with it
            // follows from that.
            let cause = report.clone();
            reports.retain(|other| *other == cause || !found.bears_on(other.span));
        }
    }
}

/// Adds to each report in a balanced form the misplaced bracket that may be its cause.
fn explain_faults(file: &SourceFile, reports: &mut [Diagnostic]) {
    let mut seen = Vec::new();
    for report in reports {
        if report.severity < Severity::Warning || seen.len() == MAX_FORMS {
            continue;
        }
        if let Some(form) = balanced_form(file, report.span)
            && !seen.iter().any(|(other, _)| *other == form)
        {
            seen.push((form, find(file, form)));
        }
        let mut repairs = seen.iter().filter_map(|(_, found)| found.as_ref());
        if let Some(found) = repairs.find(|found| found.may_cause(report)) {
            report.message = format!("{}; {}", report.message, found.question());
            report.fixes.push(found.fix());
            // A form of the wrong shape is only a symptom. A failing call is a fault where it is.
            if report.code == Code::SyntaxError {
                report.span = found.place();
            }
        }
    }
}

/// For the form that has a bracket with no partner at this offset.
fn unbalanced(file: &SourceFile, offset: u32) -> Option<Found<'_>> {
    let is_broken = |form: &Form| form.kind() == SyntaxKind::Broken;
    let broken = file.token_at(offset)?.ancestors().find(is_broken)?;
    // A closer too many stands by itself after its form.
    let first = match broken.children().next()?.kind() {
        SyntaxKind::Close => broken
            .earlier_siblings()
            .find(|form| form.kind().is_item())?,
        _ => broken.clone(),
    };
    let start = first.span().start;
    let found = find(
        file,
        Span {
            start,
            ..broken.span()
        },
    )?;
    // A library's body may go on in column 0, where the reader took the next form to start.
    let is_cut_short = first.items().next().is_some_and(|form| is_container(&form))
        && broken.later_siblings().any(|form| form.kind().is_item())
        && found.list_start() == start;
    (!is_cut_short || found.repair.slip != Slip::MissingCloser).then_some(found)
}

/// The outermost form around the span but a library, unless it has an error in its text.
fn balanced_form(file: &SourceFile, span: Span) -> Option<Span> {
    let around: Vec<_> = file.covering(span)?.ancestors().collect();
    let mut outermost_first = around.iter().rev().skip(1);
    let top = outermost_first.clone().next()?;
    // A closer too many comes after its form, and has its own report.
    let next = top.later_siblings().find(|form| form.kind().is_item());
    let is_stray = |next: Form| {
        next.children()
            .next()
            .is_some_and(|first| first.kind() == SyntaxKind::Close)
    };
    if top.kind() == SyntaxKind::Broken || next.is_some_and(is_stray) {
        return None;
    }
    outermost_first
        .find(|form| !is_container(form))
        .map(Form::span)
}

fn is_container(form: &Form) -> bool {
    form.head()
        .is_some_and(|head| CONTAINERS.contains(&head.as_str()))
}

fn find(file: &SourceFile, form: Span) -> Option<Found<'_>> {
    let before = file.text[..form.start as usize].trim_end_matches([' ', '\t']);
    // Columns mean nothing in a text that does not start with a line.
    if !before.is_empty() && !before.ends_with(['\n', '\r']) {
        return None;
    }
    Some(Found {
        file,
        start: before.len() as u32,
        repair: indent::repair(&file.text[before.len()..form.end as usize])?,
    })
}

impl Found<'_> {
    fn span(&self, start: usize, end: usize) -> Span {
        Span {
            file: self.file.id,
            start: self.start + start as u32,
            end: self.start + end as u32,
        }
    }

    fn place(&self) -> Span {
        self.span(self.repair.place.start, self.repair.place.end)
    }

    /// From the first edit to the last.
    fn edited(&self) -> Span {
        let edits = &self.repair.edits;
        self.span(edits[0].range.start, edits[edits.len() - 1].range.end)
    }

    /// Whether the repair changes what the span is, holds or is held by.
    fn bears_on(&self, span: Span) -> bool {
        span.start <= self.edited().end && self.list_start() <= span.end
    }

    /// Whether the repair could mend a report. Odd indentation is common in forms that are right, and
    /// explains nothing about a value of the wrong type further in.
    fn may_cause(&self, report: &Diagnostic) -> bool {
        let (span, edited) = (report.span, self.edited());
        match report.code {
            Code::SyntaxError => self.bears_on(span),
            Code::UnboundVariable => edited.contains(span),
            // The lists that are open at the bracket gain or lose operands.
            Code::WrongArity => {
                report.message.contains(THIS_CALL_GIVES)
                    && (span.start..=span.end).contains(&edited.start)
            }
            _ => span.start == self.list_start(),
        }
    }

    fn list_start(&self) -> u32 {
        self.start + self.repair.list as u32
    }

    /// Names the list that ends too late or too early.
    fn quoted_list(&self) -> String {
        let mut lines = self.file.text[self.list_start() as usize..].split(['\n', '\r']);
        let quoted = one_line(lines.next().unwrap_or_default(), QUOTED_LENGTH);
        format!("`{quoted}` on line {}", self.file.line(self.list_start()))
    }

    /// Where the brackets balance, the indentation may be what is wrong.
    fn question(&self) -> String {
        let (list, line) = (self.quoted_list(), self.file.line(self.edited().start));
        let course = match self.repair.slip {
            Slip::MissingCloser => "ends there",
            Slip::EarlyCloser => "goes on",
            Slip::MissingOpener => "is in a list of its own",
        };
        format!("is a bracket misplaced on line {line}? By the indentation, {list} {course}")
    }

    fn explanation(&self) -> String {
        let (list, line) = (self.quoted_list(), self.file.line(self.edited().start));
        match self.repair.slip {
            Slip::MissingCloser => format!(
                "missing `{}` on line {line}: by the indentation, {list} ends there",
                self.repair.edits[0].text
            ),
            Slip::EarlyCloser => format!(
                "a closing bracket too many on line {line}: by the indentation, {list} goes on"
            ),
            Slip::MissingOpener => {
                format!("missing `(` before {list}: by the indentation, a list starts there")
            }
        }
    }

    fn fix(&self) -> Fix {
        let (span, edits) = (self.edited(), &self.repair.edits);
        let line = self.file.line(span.start);
        let title = match self.repair.slip {
            _ if edits.len() > 1 => "Move the bracket to where the indentation has it".to_owned(),
            Slip::MissingCloser => format!("Add `{}` at the end of line {line}", edits[0].text),
            Slip::EarlyCloser => format!("Remove the last bracket of line {line}"),
            Slip::MissingOpener => format!("Add `(` on line {line}"),
        };
        let repaired = indent::apply(
            &self.file.text[self.start as usize..span.end as usize],
            edits,
        );
        Fix {
            title,
            span,
            replacement: repaired[edits[0].range.start..].to_owned(),
        }
    }
}
