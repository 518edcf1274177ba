//! `schemeflow run`: a program on the concrete machine, with the expander kept at hand for `eval`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use expand::{Environment, ProblemKind, Session};
use ide::driver::Reading;
use ide::workspace::Finder;
use ir::{Arena, Datum, DatumId, ExprId, Program, Span, Symbol};
use machine::concrete::{Access, Concrete, DEFAULT_MEMORY_LIMIT, Outcome, Value, View};

use super::{Point, Project, complain, shown};
use crate::settings::Layer;

#[derive(clap::Args)]
pub struct Arguments {
    /// The most live data that the program may hold, its recursion included
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MEMORY_LIMIT >> 20)]
    memory: usize,
    /// The program
    file: PathBuf,
    /// What the program finds in (command-line), after its own name
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    let command_line = [arguments.file.display().to_string()]
        .into_iter()
        .chain(arguments.arguments)
        .collect();
    let mut machine = Concrete::new(Access::System { command_line });
    machine.set_memory_limit(arguments.memory.saturating_mul(1 << 20));
    interpret(&arguments.file, machine, &mut Unwatched)
}

/// Decides how the machine gets from a beginning or a reply to its next outcome.
pub trait Stepper {
    /// An error ends the command.
    fn run(
        &mut self,
        machine: &mut Concrete,
        program: &Program,
        reading: &Reading,
        form: ExprId,
    ) -> Result<Outcome, String>;
}

struct Unwatched;

impl Stepper for Unwatched {
    fn run(
        &mut self,
        machine: &mut Concrete,
        program: &Program,
        _: &Reading,
        _: ExprId,
    ) -> Result<Outcome, String> {
        Ok(machine.run(program))
    }
}

/// Runs a file. A form that is not valid syntax is reported first, and is an error if it is reached.
pub fn interpret(
    file: &Path,
    machine: Concrete,
    stepper: &mut dyn Stepper,
) -> Result<ExitCode, String> {
    let mut project = Project::around(&[file.to_owned()], Layer::default());
    let (document, settings) = project.open(file)?;
    let reading = Reading::new(Finder {
        workspace: &project.workspace,
        paths: &settings.paths,
    });
    let options = expand::Options {
        dialect: settings.dialect,
        ..expand::Options::default()
    };
    let session = Session::new(&reading.root(&document), &reading, options);

    let problems: Vec<_> = session
        .problems()
        .iter()
        .filter(|problem| problem.kind != ProblemKind::UnboundVariable)
        .collect();
    problems
        .iter()
        .for_each(|problem| complain(located(&reading, problem.span, &problem.message)));
    if problems
        .iter()
        .any(|problem| problem.kind == ProblemKind::UnresolvedImport)
    {
        return Ok(ExitCode::FAILURE);
    }
    let usual_status = if problems.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    };

    let mut interpreter = Interpreter {
        machine,
        session,
        reading: &reading,
        stepper,
    };
    let outcome = interpreter.run_forms(0)?;
    let Interpreter {
        machine, session, ..
    } = &mut interpreter;
    if let Some(error) = machine
        .flush()
        .err()
        .filter(|error| error.kind() != ErrorKind::BrokenPipe)
    {
        return Err(format!("cannot write the output: {error}"));
    }
    complain(match outcome {
        Outcome::Done(_) | Outcome::OutOfFuel => return Ok(usual_status),
        Outcome::Exit(code) => return Ok(ExitCode::from(code as u8)),
        Outcome::Raised { payload, place } => located(
            &reading,
            session.program().origins[place].span,
            &machine.describe(session.program(), payload),
        ),
        Outcome::OutOfMemory => format!(
            "{}: out of memory: the program's data and recursion are over the limit (see --memory)",
            file.display()
        ),
        Outcome::Request { .. } => unreachable!("every request gets a reply"),
    });
    Ok(ExitCode::FAILURE)
}

/// `FILE:LINE:COLUMN`, or `None` in the prelude.
pub fn place_of(reading: &Reading, span: Span) -> Option<String> {
    let document = reading.document(span.file)?;
    let Point { line, column } = Point::of(&document, span.start);
    let file = crate::escape::line(&shown(&document.path));
    Some(format!("{file}:{line}:{column}"))
}

fn located(reading: &Reading, span: Span, message: &str) -> String {
    place_of(reading, span)
        .map_or_else(|| message.to_owned(), |place| format!("{place}: {message}"))
}

struct Interpreter<'a> {
    machine: Concrete,
    session: Session<'a>,
    reading: &'a Reading<'a>,
    stepper: &'a mut dyn Stepper,
}

impl Interpreter<'_> {
    /// Runs the top-level forms that there now are from `first` on, until one does not return.
    fn run_forms(&mut self, first: usize) -> Result<Outcome, String> {
        for index in first..self.session.program().forms.len() {
            let form = self.session.program().forms[index];
            self.machine.evaluate(form);
            loop {
                match self.stepper.run(
                    &mut self.machine,
                    self.session.program(),
                    self.reading,
                    form,
                )? {
                    Outcome::Done(_) => break,
                    Outcome::Request {
                        primitive,
                        arguments,
                        ..
                    } => {
                        if let Some(stop) = self.reply(primitive.name(), &arguments)? {
                            return Ok(stop);
                        }
                    }
                    stop => return Ok(stop),
                }
            }
        }
        Ok(Outcome::Done(Value::Unspecified))
    }

    /// Gives an outcome if a library that the request imports stops the program.
    fn reply(&mut self, name: &str, arguments: &[Value]) -> Result<Option<Outcome>, String> {
        let first_new = self.session.program().forms.len();
        let expanded = self.expand_request(name, arguments);
        match (self.run_forms(first_new)?, expanded) {
            (Outcome::Done(_), Ok(expr)) => self.machine.answer_by(expr),
            (Outcome::Done(_), Err(reason)) => {
                self.machine
                    .refuse(self.session.program(), &format!("{name}: {reason}"), &[])
            }
            (stop, _) => return Ok(Some(stop)),
        }
        Ok(None)
    }

    fn expand_request(&mut self, name: &str, arguments: &[Value]) -> Result<ExprId, String> {
        let mut data = Arena::default();
        let form = match (name, arguments) {
            ("eval" | "primitive-eval", &[form, ..]) => self
                .machine
                .export(form, &mut data)
                .ok_or("the form holds a value that is not a datum")?,
            ("load" | "primitive-load", &[path, ..]) => {
                inclusion(self.machine.view(path), &mut data)?
            }
            _ => {
                return Err("this procedure is known to the analysis, but cannot be run".to_owned());
            }
        };
        let import_sets = match arguments.get(1) {
            Some(&environment) => self
                .machine
                .imports_of(environment)
                .ok_or("expected an environment")?,
            None => Value::False,
        };
        let import_sets = self
            .machine
            .export(import_sets, &mut data)
            .ok_or("expected import sets")?;
        let environment = match &data[import_sets] {
            Datum::List { items, .. } => Environment::Imports(items),
            Datum::Null => Environment::Imports(&[]),
            _ => Environment::Interaction,
        };
        self.session.eval(&data, form, environment)
    }
}

/// To load a file is to evaluate `(include "path")`.
fn inclusion(path: View, data: &mut Arena<DatumId, Datum>) -> Result<DatumId, String> {
    let View::Atom(Datum::String(path)) = path else {
        return Err("expected the name of a file".to_owned());
    };
    let path = std::path::absolute(&*path).map_err(|error| error.to_string())?;
    let parts = [
        Datum::Symbol(Symbol::new("include")),
        Datum::String(path.to_string_lossy().into()),
    ];
    let (items, tail) = (
        parts.map(|part| data.push(part)).into(),
        data.push(Datum::Null),
    );
    Ok(data.push(Datum::List { items, tail }))
}
