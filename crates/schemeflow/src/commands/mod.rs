//! The commands, and what they share: opening a project, naming places, and printing.

pub mod check;
pub mod fmt;
pub mod graph;
pub mod query;
pub mod run;
pub mod trace;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::driver::{Place, Settings};
use ide::workspace::{Document, Unit, Workspace};
use serde::Serialize;

use crate::escape;
use crate::files::project::{holds_everything, project_of, scheme_files};
use crate::files::{self, RealFiles};
use crate::settings::Layer;

/// The exit status of a command that could not do its job.
pub const COULD_NOT: u8 = 2;

/// Writes one line to standard error.
pub fn complain(message: impl Display) {
    print_aside(&format!(
        "schemeflow: {}\n",
        escape::line(&message.to_string())
    ));
}

/// Writes lines to standard error.
pub fn print_aside(text: &str) {
    // With standard error closed there is nobody to tell.
    let _ = io::stderr().write_all(escape::log(&escape::lines(text)).as_bytes());
}

/// Writes lines to standard output.
fn print(text: &str) -> Result<(), String> {
    print_verbatim(escape::log(&escape::lines(text)))
}

fn print_json(value: &impl Serialize) -> Result<(), String> {
    print_verbatim(escape::json(value).map_err(|error| error.to_string())? + "\n")
}

/// For output that has been escaped in its own way. A reader that has seen enough and gone, such as
/// `head`, is no error.
fn print_verbatim(output: impl AsRef<[u8]>) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(output.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

/// The workspace around the paths on a command line.
pub struct Project {
    pub workspace: Workspace,
    flags: Layer,
    settings: BTreeMap<PathBuf, Arc<Settings>>,
    complaints: BTreeSet<String>,
}

impl Project {
    pub fn around(paths: &[PathBuf], flags: Layer) -> Project {
        let here = files::canonical(Path::new(".")).unwrap_or_default();
        // A path that leads nowhere is reported when it is opened.
        let found = paths.iter().filter_map(|path| files::canonical(path).ok());
        let named: BTreeSet<_> = found
            .filter_map(|path| {
                if path.is_dir() {
                    Some(path)
                } else {
                    path.parent().map(Path::to_owned)
                }
            })
            .collect();
        let projects: BTreeSet<_> = named
            .iter()
            .map(|folder| folder_for(folder, &here).to_owned())
            .collect();
        let mut workspace = Workspace::new(
            Arc::new(RealFiles::default()),
            projects.into_iter().collect(),
        );
        workspace.scan();
        workspace.limit().inspect(|limit| complain(limit));
        Project {
            workspace,
            // A path in a flag starts from the working folder, wherever the project is.
            flags: flags.relative_to(&here),
            settings: BTreeMap::new(),
            complaints: BTreeSet::new(),
        }
    }

    /// The error is a whole message.
    pub fn open(&mut self, path: &Path) -> Result<(Arc<Document>, Arc<Settings>), String> {
        let document = self
            .workspace
            .document(path)
            .map_err(|cause| format!("{}: {cause}", path.display()))?;
        if let Some(guess) = &document.guess {
            complain(format_args!("{}: {guess}", path.display()));
        }
        let folder = document.path.parent().unwrap_or(&document.path);
        let settings = self.settings_in(folder);
        Ok((document, settings))
    }

    fn settings_in(&mut self, folder: &Path) -> Arc<Settings> {
        if let Some(settings) = self.settings.get(folder) {
            return settings.clone();
        }
        let mut complaints = Vec::new();
        let layer = Layer::from_project(folder, &mut complaints).overridden_by(self.flags.clone());
        let settings = Arc::new(layer.resolve(&mut complaints));
        self.complain_once(complaints);
        self.settings.insert(folder.to_owned(), settings.clone());
        settings
    }

    fn complain_once(&mut self, complaints: Vec<String>) {
        for complaint in complaints {
            if self.complaints.insert(complaint.clone()) {
                complain(complaint);
            }
        }
    }

    /// Each file once, in the order of the arguments and by name within a folder; and a message
    /// for each that could not be read.
    fn targets(&mut self, paths: &[PathBuf]) -> (Vec<Target>, Vec<String>) {
        let (mut targets, mut failures, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        for file in paths.iter().flat_map(|path| files_at(path)) {
            match self.open(&file) {
                // The document's path is canonical, so a link to a file is no second file.
                Ok((document, _)) if !seen.insert(document.path.clone()) => {}
                Ok((document, settings)) => targets.push(Target {
                    name: file.display().to_string(),
                    document,
                    settings,
                }),
                Err(message) => failures.push(message),
            }
        }
        (targets, failures)
    }
}

/// A file that a command line names, by itself or by its folder.
struct Target {
    /// As the user would type it.
    name: String,
    document: Arc<Document>,
    settings: Arc<Settings>,
}

fn files_at(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let found = scheme_files(path);
    if found.is_empty() {
        complain(format_args!("{}: no Scheme files", path.display()));
    }
    let short = |(file, _): &(PathBuf, _)| file.strip_prefix(".").unwrap_or(file).to_owned();
    found.iter().map(short).collect()
}

/// Where nothing marks a project, the working folder stands for the one that an editor would have
/// open.
fn folder_for<'a>(folder: &'a Path, here: &'a Path) -> &'a Path {
    let project = project_of(folder);
    if project.is_none() && folder.starts_with(here) && !holds_everything(here) {
        here
    } else {
        project.unwrap_or(folder)
    }
}

/// A canonical path as the user would type it.
fn shown(path: &Path) -> String {
    // From the root folder, a relative path would only lose its first slash.
    let here = files::canonical(Path::new("."))
        .ok()
        .filter(|here| here.parent().is_some());
    here.and_then(|here| path.strip_prefix(here).ok())
        .unwrap_or(path)
        .display()
        .to_string()
}

/// Lines and characters, from 1.
#[derive(Clone, Copy, Serialize)]
struct Point {
    line: u32,
    column: u32,
}

impl Point {
    fn of(document: &Document, offset: u32) -> Point {
        let position = document.lines().position(offset, Unit::Character);
        Point {
            line: position.line + 1,
            column: position.column + 1,
        }
    }
}

#[derive(Serialize)]
struct Location {
    file: String,
    start: Point,
    end: Point,
}

impl From<&Place> for Location {
    fn from(
        Place {
            document,
            start,
            end,
        }: &Place,
    ) -> Location {
        Location {
            file: shown(&document.path),
            start: Point::of(document, *start),
            end: Point::of(document, *end),
        }
    }
}

impl Display for Location {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "{}:{}:{}",
            escape::line(&self.file),
            self.start.line,
            self.start.column
        )
    }
}
