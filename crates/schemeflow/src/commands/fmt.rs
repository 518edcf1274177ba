//! `schemeflow fmt`: indenting files in place.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use ide::driver::{Failure, Job, Settings};
use ide::workspace::{Document, MAX_FILE_BYTES};
use indent::Indenter;

use super::{COULD_NOT, Point, Project, Target, complain, print, print_verbatim};
use crate::files::rewrite::{reencode, rewrite};
use crate::files::style::style_of;
use crate::settings::Layer;
use crate::{escape, files};

/// What a text from standard input is called, for the rules that go by a file's name.
const INPUT_NAME: &str = "-.scm";

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, and folders to search for Scheme files; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    targets: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Write,
    Check,
}

struct Formatter {
    project: Project,
    mode: Mode,
    /// The names of the files that a check has found.
    unindented: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    let (input, paths): (Vec<_>, Vec<_>) = arguments
        .targets
        .into_iter()
        .partition(|path| path == Path::new("-"));
    let mut around = paths.clone();
    around.extend(input.first().map(|_| PathBuf::from(".")));
    let mut formatter = Formatter {
        project: Project::around(&around, Layer::default()),
        mode: if arguments.check {
            Mode::Check
        } else {
            Mode::Write
        },
        unindented: Vec::new(),
    };
    let (targets, mut failures) = formatter.project.targets(&paths);
    for target in &targets {
        failures.extend(formatter.file(target).err());
    }
    if !input.is_empty() {
        failures.extend(formatter.standard_input().err());
    }
    let names = formatter.unindented.iter();
    print(
        &names
            .map(|name| escape::line(name) + "\n")
            .collect::<String>(),
    )?;
    failures.iter().for_each(complain);
    Ok(ExitCode::from(if failures.is_empty() {
        u8::from(!formatter.unindented.is_empty())
    } else {
        COULD_NOT
    }))
}

// Each error here is a whole message.
impl Formatter {
    fn file(
        &mut self,
        Target {
            name,
            document,
            settings,
        }: &Target,
    ) -> Result<(), String> {
        let indented = self.indented(name, document, settings)?;
        if indented == *document.text {
            return Ok(());
        }
        match self.mode {
            Mode::Check => self.unindented.push(name.clone()),
            Mode::Write => rewrite(&document.path, &document.text, &indented)
                .map_err(|cause| format!("{name}: {cause}"))?,
        }
        Ok(())
    }

    fn standard_input(&mut self) -> Result<(), String> {
        let mut input = io::stdin().lock();
        let mut bytes = Vec::new();
        let read = input
            .by_ref()
            .take(MAX_FILE_BYTES as u64 + 1)
            .read_to_end(&mut bytes);
        read.map_err(|error| format!("cannot read the input: {error}"))?;
        let result = self.indented_input(&bytes);
        match (self.mode, &result) {
            (Mode::Check, Ok(indented)) if *indented != bytes => {
                self.unindented.push("-".to_owned())
            }
            (Mode::Check, _) => {}
            (Mode::Write, Ok(indented)) => print_verbatim(indented)?,
            // An editor that filters its buffer through this must get its text back.
            (Mode::Write, Err(_)) => {
                print_verbatim(&bytes)?;
                let _ = io::copy(&mut input, &mut io::stdout());
            }
        }
        result.map(drop)
    }

    fn indented_input(&mut self, bytes: &[u8]) -> Result<Vec<u8>, String> {
        let named = |cause| format!("-: {cause}");
        if bytes.len() > MAX_FILE_BYTES {
            return Err(named(Failure::TooLarge.to_string()));
        }
        let text = files::decode(bytes.to_vec()).map_err(named)?.text;
        let here = files::canonical(Path::new(".")).unwrap_or_default();
        let settings = self.project.settings_in(&here);
        let document = Arc::new(Document::new(here.join(INPUT_NAME), text.into()));
        let indented = self.indented("-", &document, &settings)?;
        reencode(bytes, &document.text, &indented).map_err(named)
    }

    fn indented(
        &mut self,
        name: &str,
        document: &Arc<Document>,
        settings: &Arc<Settings>,
    ) -> Result<String, String> {
        if document.is_too_large() {
            return Err(format!("{name}: {}", Failure::TooLarge));
        }
        let parse = document.parse();
        if let Some(error) = indent::obstacle(&parse) {
            let Point { line, column } = Point::of(document, error.range.start().into());
            return Err(format!(
                "{name}:{line}:{column}: {error}; the file is left as it is"
            ));
        }
        let mut complaints = Vec::new();
        let style = style_of(&document.path, &mut complaints);
        self.project.complain_once(complaints);
        let imported = Job::new(&self.project.workspace, document, settings).imported_rules();
        let edits = Indenter::new(&document.text, &parse, style, imported).whole();
        Ok(indent::apply(&document.text, &edits))
    }
}
