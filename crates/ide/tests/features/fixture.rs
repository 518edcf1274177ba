//! Analyses the text of a test, and shows answers in terms of that text.

use std::sync::Arc;

use expand::{Dialect, Inclusion, LibraryName, Resolver, Source};
use expect_test::Expect;
use ir::{FileId, Span};
use schemeflow_ide::workspace::Document;
use schemeflow_ide::{Analysis, DiagnosticSettings, Position, SourceFile};

pub struct Fixture {
    pub analysis: Analysis,
    /// At the mark, or else at the start.
    pub cursor: Position,
    /// From the mark to a second one, `$1`. It is empty if there is none.
    pub selection: Span,
}

struct Files<'a>(&'a [SourceFile]);

impl Files<'_> {
    fn named(&self, name: &str) -> Result<Source, String> {
        let file = self
            .0
            .iter()
            .find(|file| file.name() == name)
            .ok_or(format!("{name} was not found"))?;
        Ok(Source::new(file.id, &file.text))
    }
}

impl Resolver for Files<'_> {
    fn library(&self, name: &LibraryName, _: FileId, _: Dialect) -> Result<Source, String> {
        self.named(&name.to_string())
    }

    fn path(&self, path: &str, _: Inclusion, _: FileId) -> Result<Source, String> {
        self.named(path)
    }
}

impl Fixture {
    /// A line `;- NAME` starts another file, named by its library or its path.
    pub fn new(text: &str) -> Fixture {
        let mut cursor = Position {
            file: FileId(0),
            offset: 0,
        };
        let (mut files, mut end) = (Vec::new(), None);
        for (id, part) in (0..).map(FileId).zip(text.split("\n;- ")) {
            let (name, marked) = if id.0 == 0 {
                ("main.scm", part)
            } else {
                part.split_once('\n').unwrap()
            };
            if let Some(offset) = marked.find("$0") {
                cursor = Position {
                    file: id,
                    offset: offset as u32,
                };
            }
            let text = marked.replace("$0", "");
            end = end.or(text.find("$1"));
            let text = text.replace("$1", "");
            let document = Document::new(name.into(), text.into());
            files.push(SourceFile::new(id, Arc::new(document)));
        }
        let root = Source::new(FileId(0), &files[0].text);
        // As in a search, the libraries are there for their own sake too.
        let libraries = files[1..]
            .iter()
            .filter(|file| file.name().starts_with('('));
        let libraries: Vec<_> = libraries
            .map(|file| Source::new(file.id, &file.text))
            .collect();
        let expansion = expand::expand(
            &root,
            &libraries,
            &Files(&files),
            expand::Options::default(),
        )
        .unwrap();
        let options = flow::Options {
            precision: flow::Precision::Quick,
            navigation: true,
        };
        let facts = flow::analyse(&expansion.program, &options, &|| false).unwrap();
        Fixture {
            analysis: Analysis::new(FileId(0), files, Arc::new(expansion), Arc::new(facts)),
            cursor,
            selection: Span {
                file: cursor.file,
                start: cursor.offset,
                end: end.map_or(cursor.offset, |end| end as u32),
            },
        }
    }

    pub fn file(&self) -> &SourceFile {
        self.analysis.file(self.cursor.file).unwrap()
    }

    pub fn text(&self, span: Span) -> &str {
        &self.analysis.file(span.file).unwrap().text[span.start as usize..span.end as usize]
    }

    /// Each file that has one of the spans, with those in «these».
    pub fn marked(&self, spans: impl IntoIterator<Item = Span>) -> String {
        self.edited(
            spans
                .into_iter()
                .map(|span| (span, format!("«{}»", self.text(span)))),
        )
    }

    /// Each file that has one of the spans, with those replaced. They must not overlap.
    pub fn edited(&self, edits: impl IntoIterator<Item = (Span, String)>) -> String {
        let mut edits: Vec<_> = edits.into_iter().collect();
        edits.sort();
        let files = edits
            .chunk_by(|left, right| left.0.file == right.0.file)
            .map(|edits| {
                let mut text = self
                    .analysis
                    .file(edits[0].0.file)
                    .unwrap()
                    .text
                    .to_string();
                for (span, replacement) in edits.iter().rev() {
                    text.replace_range(span.start as usize..span.end as usize, replacement);
                }
                text
            });
        files.collect::<Vec<_>>().join(" ‖ ")
    }

    pub fn reports(&self, settings: &DiagnosticSettings) -> String {
        let reports = self
            .analysis
            .diagnostics(self.cursor.file, settings)
            .into_iter();
        let lines = reports.map(|report| {
            format!(
                "«{}» {}: {}",
                self.text(report.span),
                report.code.name(),
                report.message
            )
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Checks a table. Each line in column 0 is a source, in which `⏎` ends a line; the indented lines
/// below it are its answer.
pub fn table(answer: impl Fn(&Fixture) -> String, expected: Expect) {
    let rows = expected
        .data()
        .lines()
        .filter(|line| !line.trim().is_empty());
    let margin = rows
        .clone()
        .map(|line| line.len() - line.trim_start().len())
        .min()
        .unwrap();
    let row = |source: &str| {
        let answer = answer(&Fixture::new(&source.replace('⏎', "\n")));
        let answer = if answer.is_empty() {
            "nothing"
        } else {
            &answer
        };
        let lines = answer
            .lines()
            .map(|line| format!("    {line}").trim_end().to_owned() + "\n");
        format!("{source}\n{}", lines.collect::<String>())
    };
    let actual: String = rows
        .map(|line| &line[margin..])
        .filter(|line| !line.starts_with(' '))
        .map(row)
        .collect();
    expected.assert_eq(&actual);
}

/// With the arms that are dead only for sample data, which make the shortest tests.
pub fn all_reports(fixture: &Fixture) -> String {
    fixture.reports(&DiagnosticSettings {
        sample_data: true,
        ..DiagnosticSettings::default()
    })
}

pub fn reports(fixture: &Fixture) -> String {
    fixture.reports(&DiagnosticSettings::default())
}
