//! `schemeflow trace`: the states of a machine, step by step.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use calculus::MAX_STATES;
use clap::builder::{PossibleValue, PossibleValuesParser};
use ide::driver::Reading;
use ide::workspace::Document;
use ir::{ExprId, FileId, Program};
use machine::concrete::{Access, Concrete, Outcome, ShownState};

use super::run::{Stepper, interpret, place_of};
use super::{Point, print};
use crate::files;

const PRODUCT: &str = "concrete";

#[derive(clap::Args)]
pub struct Arguments {
    /// A program, or one term for the paper's machines
    file: PathBuf,
    /// Which machine to step. All but the first take one term of the paper's small language
    #[arg(long, value_name = "NAME", default_value = PRODUCT, value_parser = machine_names())]
    machine: String,
    /// The depth of context, for the abstract machines
    #[arg(short, long, default_value_t = 0)]
    k: u8,
}

fn machine_names() -> PossibleValuesParser {
    let product = PossibleValue::new(PRODUCT).help("The machine of `run`, for any Scheme file");
    let small = calculus::Machine::ALL
        .map(|(_, name, description)| PossibleValue::new(name).help(description));
    PossibleValuesParser::new([product].into_iter().chain(small))
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    if let Some(machine) = calculus::Machine::named(&arguments.machine) {
        return trace_term(&arguments.file, machine, arguments.k.into());
    }
    let mut tracer = Tracer::default();
    let mut machine = Concrete::new(Access::System {
        command_line: vec![arguments.file.display().to_string()],
    });
    machine.redirect_output(tracer.output.clone());
    interpret(&arguments.file, machine, &mut tracer)
}

fn trace_term(file: &Path, machine: calculus::Machine, depth: usize) -> Result<ExitCode, String> {
    let text = files::read(file)
        .map_err(|cause| format!("{}: {cause}", file.display()))?
        .text;
    let trace = calculus::trace(machine, &text, depth).map_err(|error| {
        let document = Document::new(file.to_owned(), text.as_str().into());
        let Point { line, column } = Point::of(&document, error.range.start().into());
        format!(
            "{}:{line}:{column}: {error} (--machine {PRODUCT} takes any Scheme file)",
            file.display()
        )
    })?;
    print(&trace.to_string()).map(|()| ExitCode::SUCCESS)
}

#[derive(Default)]
struct Tracer {
    states: usize,
    /// What the program has written during the last step, which is shown on a line of its own.
    output: Arc<Mutex<Vec<u8>>>,
}

impl Stepper for Tracer {
    fn run(
        &mut self,
        machine: &mut Concrete,
        program: &Program,
        reading: &Reading,
        form: ExprId,
    ) -> Result<Outcome, String> {
        // The definitions of the standard procedures would come before the program's first state.
        if program.origins[form].span.file == FileId::STANDARD {
            return Ok(machine.run(program));
        }
        while self.states < MAX_STATES {
            if let Some(state) = machine.show_state(program) {
                let place = state
                    .place
                    .and_then(|place| place_of(reading, program.origins[place].span));
                print(&format!("{:>3}  {}", self.states, lines_of(&state, place)))?;
                self.states += 1;
            }
            let outcome = machine.run_steps(program, &mut (), 1);
            let output =
                std::mem::take(&mut *self.output.lock().unwrap_or_else(PoisonError::into_inner));
            if !output.is_empty() {
                print(&format!(
                    "     output: {:?}\n",
                    String::from_utf8_lossy(&output)
                ))?;
            }
            if let Some(outcome) = outcome {
                return Ok(outcome);
            }
        }
        print(&format!("stopped at the limit of {MAX_STATES} states\n"))
            .map(|()| Outcome::OutOfFuel)
    }
}

fn lines_of(state: &ShownState, place: Option<String>) -> String {
    let part = |name: &str, items: &[String], separator: &str| {
        if items.is_empty() {
            String::new()
        } else {
            format!("       {name}: {}\n", items.join(separator))
        }
    };
    let place = place
        .map(|place| format!("  ; {place}"))
        .unwrap_or_default();
    format!(
        "{}{place}\n{}{}",
        state.control,
        part("ρ", &state.environment, ", "),
        part("κ", &state.continuation, " in ")
    )
}
