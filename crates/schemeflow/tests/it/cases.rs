//! Judges the marked programs in `tests/cases`, where a file or a folder is one case. The README
//! there explains the marks.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;

use serde_json::Value;
use syntax::SyntaxKind;

use crate::client::{Client, bytes};
use crate::project::{Project, entries, files_under, list, repository};

struct Mark {
    kind: char,
    words: String,
    /// The form that it stands before.
    form: Range<usize>,
}

fn marks(text: &str) -> Vec<Mark> {
    let tree = syntax::parse(text).syntax();
    let comments = tree.descendants_with_tokens().filter_map(|element| {
        let comment = element
            .as_token()?
            .text()
            .strip_prefix("#|")?
            .strip_suffix("|#")?;
        let kind = comment
            .chars()
            .next()
            .filter(|kind| ":?!~".contains(*kind))?;
        let following = std::iter::successors(Some(element.clone()), |element| {
            element.next_sibling_or_token()
        });
        let form = following
            .into_iter()
            .find(|element| !SyntaxKind::is_trivia(element.kind()))
            .unwrap();
        Some(Mark {
            kind,
            words: comment[1..].trim().to_owned(),
            form: form.text_range().into(),
        })
    });
    comments.collect()
}

struct Judge {
    client: Client,
    marks: BTreeMap<String, Vec<Mark>>,
}

impl Judge {
    fn place(&self, file: &str, offset: usize) -> String {
        let before = &self.client.text(file)[..offset];
        format!(
            "{file}:{}:{}",
            before.matches('\n').count() + 1,
            before.rsplit('\n').next().unwrap().chars().count() + 1
        )
    }

    fn diagnostic_faults(&self, file: &str, diagnostics: &[Value]) -> Vec<String> {
        let span = |diagnostic: &Value| bytes(self.client.text(file), &diagnostic["range"]);
        let meets = |diagnostic: &Value, mark: &Mark| {
            let Range { start, end } = span(diagnostic);
            diagnostic["code"] == mark.words.trim_end_matches('?')
                && start < mark.form.end
                && mark.form.start < end.max(start + 1)
        };
        let expected = || self.marks[file].iter().filter(|mark| mark.kind == '!');
        let lacking = expected()
            .filter(|mark| {
                !mark.words.ends_with('?') && !diagnostics.iter().any(|found| meets(found, mark))
            })
            .map(|mark| format!("{} lacks {}", self.place(file, mark.form.start), mark.words));
        let unexpected = (diagnostics.iter())
            .filter(|found| found["code"] == "dead-branch" || found["severity"].as_u64() <= Some(2))
            .filter(|found| !expected().any(|mark| meets(found, mark)))
            .map(|found| {
                format!(
                    "{} unexpected {}: {}",
                    self.place(file, span(found).start),
                    found["code"],
                    found["message"]
                )
            });
        lacking.chain(unexpected).collect()
    }

    /// The name that a mark gives to a link's selection or to its whole form, or else its place.
    fn label(&self, link: &Value) -> String {
        let file = self.client.name(&link["targetUri"]);
        let named = self.marks.get(&file).and_then(|marks| {
            let [selection, whole] = ["targetSelectionRange", "targetRange"]
                .map(|key| bytes(self.client.text(&file), &link[key]));
            let named = |fits: &dyn Fn(&Range<usize>) -> bool| {
                marks
                    .iter()
                    .find(|mark| mark.kind == ':' && fits(&mark.form))
            };
            named(&|form| form.start == selection.start)
                .or(named(&|form| form.start == whole.start))
                // The link may be to a definition whose value is the marked `lambda`.
                .or(named(&|form| {
                    form.start > selection.end
                        && form.end + 1 == whole.end
                        && self.is_next(&file, selection.end..form.start)
                }))
        });
        named.map_or_else(
            || {
                format!(
                    "{file}:{}",
                    link["targetRange"]["start"]["line"].as_u64().unwrap() + 1
                )
            },
            |mark| mark.words.clone(),
        )
    }

    fn is_next(&self, file: &str, between: Range<usize>) -> bool {
        syntax::parse(&self.client.text(file)[between])
            .forms()
            .next()
            .is_none()
    }

    fn answer_fault(&mut self, file: &str, index: usize) -> Option<String> {
        let Mark { kind, words, form } = &self.marks[file][index];
        let (at, place) = (
            self.client.at_offset(file, form.start),
            self.place(file, form.start),
        );
        match kind {
            '~' => {
                let hover = self.client.request("textDocument/hover", at);
                let text = hover["contents"]["value"].as_str().unwrap_or_default();
                let lacking = words.split_whitespace().find(|word| !text.contains(word))?;
                Some(format!("{place} hover lacks {lacking}: {text}"))
            }
            '?' => {
                let links = self.client.request("textDocument/definition", at);
                let found: BTreeSet<_> = list(&links).iter().map(|link| self.label(link)).collect();
                let mut wanted: BTreeSet<_> = words.split_whitespace().map(str::to_owned).collect();
                let holds = if wanted.remove("...") {
                    wanted.is_subset(&found)
                } else {
                    wanted == found
                };
                (!holds).then(|| format!("{place} goes to {found:?}, not {words}"))
            }
            _ => None,
        }
    }
}

fn faults_in(project: &Project, files: &[String]) -> Vec<String> {
    let mut client = Client::start(project);
    files.iter().for_each(|file| client.open(file));
    let marks = files
        .iter()
        .map(|file| (file.clone(), marks(client.text(file))))
        .collect();
    let (mut judge, mut faults) = (Judge { client, marks }, Vec::new());
    let reports = project.run("check --format json .").json();
    for file in files {
        let diagnostics = judge.client.settled(file);
        let checked = list(&reports)
            .iter()
            .filter(|report| report["file"].as_str().map(Path::new) == Some(Path::new(file)));
        if !checked
            .map(|report| &report["message"])
            .eq(diagnostics.iter().map(|found| &found["message"]))
        {
            faults.push(format!("{file}: `check` and the settled editor disagree"));
        }
        faults.extend(judge.diagnostic_faults(file, &diagnostics));
        faults.extend(
            (0..judge.marks[file].len()).filter_map(|index| judge.answer_fault(file, index)),
        );
    }
    faults
}

/// Runs a case in a scratch copy, so that cases never see each other.
fn faults_of(case: &Path) -> Vec<String> {
    let (project, base) = (
        Project::new(&[]),
        if case.is_dir() {
            case
        } else {
            case.parent().unwrap()
        },
    );
    let mut files = Vec::new();
    for path in files_under(case) {
        let name = path
            .strip_prefix(base)
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/");
        project.write(&name, std::fs::read(&path).unwrap());
        files.extend((!name.ends_with(".toml")).then_some(name));
    }
    let case_name = case
        .strip_prefix(repository("tests/cases"))
        .unwrap()
        .display();
    faults_in(&project, &files)
        .iter()
        .map(|fault| format!("{case_name}: {fault}"))
        .collect()
}

#[test]
fn every_case_holds() {
    let folders = entries(&repository("tests/cases"))
        .into_iter()
        .filter(|entry| entry.is_dir());
    let cases: Vec<_> = folders.flat_map(|folder| entries(&folder)).collect();
    let faults: Vec<_> = cases.iter().flat_map(|case| faults_of(case)).collect();
    assert!(
        !cases.is_empty() && faults.is_empty(),
        "\n{}",
        faults.join("\n")
    );
}

#[test]
fn the_judge_finds_each_kind_of_fault() {
    let text = "#|:a|#(define (a) 1)\n#|:b|#(define (b) 2)\n(#|?b|#a)\n(#|~absent|#b)\n#|!wrong-arity|#(a)\n(if #t 1 2)";
    let faults = faults_in(
        &Project::new(&[("wrong.scm", text)]),
        &["wrong.scm".to_owned()],
    );
    let expected = [
        "5:17 lacks wrong-arity",
        "6:10 unexpected \"dead-branch\"",
        "3:8 goes to {\"a\"}, not b",
        "4:13 hover lacks absent",
    ];
    assert_eq!(faults.len(), expected.len(), "{faults:?}");
    assert!(
        faults
            .iter()
            .zip(expected)
            .all(|(fault, expected)| fault.contains(expected)),
        "{faults:?}"
    );
}
