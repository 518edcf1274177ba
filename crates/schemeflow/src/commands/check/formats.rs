//! Diagnostics as text with excerpts, as JSON and as SARIF.

use std::io::IsTerminal;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use ide::workspace::Document;
use ide::{Code, Diagnostic, Severity};
use serde::Serialize;
use serde_json::{Value, json};

use super::way::Place;
use super::{Checked, Target};
use crate::commands::{self, Point, print_json};
use crate::escape;
use crate::lsp::uri;

/// An excerpt has at most this many lines, and about this many bytes to each side of the report's
/// start.
const EXCERPT_LINES: u32 = 4;
const EXCERPT_BYTES: usize = 400;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Sarif,
}

#[derive(Serialize)]
struct Report<'a> {
    file: &'a str,
    code: &'static str,
    severity: &'static str,
    message: &'a str,
    start: Point,
    end: Point,
    related: &'a [Place],
}

impl<'a> Report<'a> {
    fn new(target: &'a Target, diagnostic: &'a Diagnostic, way: &'a [Place]) -> Report<'a> {
        Report {
            file: &target.name,
            related: way,
            code: diagnostic.code.name(),
            severity: diagnostic.severity.name(),
            message: &diagnostic.message,
            start: Point::of(&target.document, diagnostic.span.start),
            end: Point::of(&target.document, diagnostic.span.end),
        }
    }
}

pub fn print(format: Format, checked: &[Checked]) -> Result<(), String> {
    let all = checked.iter().flat_map(|file| {
        let reports = file.diagnostics.iter().zip(&file.ways);
        reports.map(|(diagnostic, way)| (file.target, diagnostic, way))
    });
    match format {
        Format::Text => {
            // Escape codes would spoil a file or a pipe.
            let is_coloured =
                std::io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none();
            let renderer = if is_coloured {
                Renderer::styled()
            } else {
                Renderer::plain()
            };
            let mut text: String = all
                .map(|(target, diagnostic, way)| excerpt(&renderer, target, diagnostic, way))
                .collect();
            text += &summary(checked);
            // The colours are control characters too, so each part was escaped by itself.
            commands::print_verbatim(escape::log(&text))
        }
        Format::Json => print_json(
            &all.map(|(target, found, way)| Report::new(target, found, way))
                .collect::<Vec<_>>(),
        ),
        Format::Sarif => print_json(&sarif(
            all.map(|(target, found, way)| {
                sarif_result(Report::new(target, found, way), found.severity)
            })
            .collect(),
        )),
    }
}

fn excerpt(renderer: &Renderer, target: &Target, diagnostic: &Diagnostic, way: &[Place]) -> String {
    let report = Report::new(target, diagnostic, way);
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP,
    };
    let title = level
        .with_name(report.severity)
        .primary_title(escape::line(report.message))
        .id(report.code);
    let (line, column) = (report.start.line as usize, report.start.column as usize);
    let group = match lines_around(&target.document, &report, diagnostic) {
        Some((source, marked)) => title.element(
            Snippet::source(source)
                .path(escape::line(report.file))
                .line_start(line)
                .annotation(AnnotationKind::Primary.span(marked)),
        ),
        None => title.element(
            Origin::path(escape::line(report.file))
                .line(line)
                .char_column(column),
        ),
    };
    let note = |Place {
                    file,
                    message,
                    start,
                    ..
                }: &Place| {
        let note = format!("{file}:{}:{}: {message}", start.line, start.column);
        Level::NOTE.message(escape::line(&note))
    };
    let group = group.elements(way.iter().map(note));
    renderer.render(&[group]) + "\n\n"
}

/// The first lines of a report with LF endings, and the part of them to mark. `None` far into a
/// long line.
fn lines_around(
    document: &Document,
    report: &Report,
    diagnostic: &Diagnostic,
) -> Option<(String, Range<usize>)> {
    let (text, lines, first) = (&document.text, document.lines(), report.start.line - 1);
    let last = (report.end.line - 1).min(first + EXCERPT_LINES - 1);
    // A cut at a count of bytes may fall inside a character.
    let boundary = |offset: usize| {
        (0..=offset)
            .rev()
            .find(|&at| text.is_char_boundary(at))
            .unwrap_or(0)
    };
    let start = boundary(diagnostic.span.start as usize);
    let from = Some(lines.range(first).start).filter(|from| start - from <= EXCERPT_BYTES)?;
    let to = boundary(lines.range(last).end.clamp(start, start + EXCERPT_BYTES));
    let end = boundary((diagnostic.span.end as usize).clamp(start, to));
    // Each part is converted by itself, so that the marked range can be measured afterwards.
    let [before, marked, after] = [from..start, start..end, end..to]
        .map(|part| escape::lines(&text[part].replace("\r\n", "\n").replace('\r', "\n")));
    let range = before.len()..before.len() + marked.len();
    Some((before + &marked + &after, range))
}

fn summary(checked: &[Checked]) -> String {
    let plural =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let counts = Severity::ALL.into_iter().rev().filter_map(|severity| {
        let count = checked
            .iter()
            .flat_map(|file| &file.diagnostics)
            .filter(|found| found.severity == severity)
            .count();
        let noun = if severity == Severity::Information {
            "note"
        } else {
            severity.name()
        };
        (count > 0).then(|| plural(count, noun))
    });
    let counts = counts.collect::<Vec<_>>().join(", ");
    // A file that could not be analysed must not count as checked.
    let files = checked.iter().filter(|file| file.failure.is_none()).count();
    format!(
        "{} checked: {}\n",
        plural(files, "file"),
        if counts.is_empty() {
            "nothing to report"
        } else {
            &counts
        }
    )
}

fn sarif(results: Vec<Value>) -> Value {
    let rules = Code::ALL.map(|code| {
        json!({
            "id": code.name(),
            "shortDescription": { "text": code.description() },
            "defaultConfiguration": { "level": sarif_level(code.default_severity()) },
        })
    });
    let driver =
        json!({ "name": "schemeflow", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn sarif_result(report: Report, severity: Severity) -> Value {
    let related = report.related.iter().enumerate().map(|(id, place)| {
        json!({
            "id": id,
            "message": { "text": escape::sarif(&place.message) },
            "physicalLocation": sarif_location(&place.file, &place.start, &place.end),
        })
    });
    let location = sarif_location(report.file, &report.start, &report.end);
    json!({
        "ruleId": report.code,
        "level": sarif_level(severity),
        "message": { "text": escape::sarif(report.message) },
        "locations": [{ "physicalLocation": location }],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

fn sarif_location(file: &str, start: &Point, end: &Point) -> Value {
    json!({
        "artifactLocation": { "uri": uri::reference(Path::new(file)) },
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    })
}

fn sarif_level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information | Severity::Hint => "note",
    }
}
