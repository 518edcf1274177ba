//! Expands the whole prelude, and runs it on the concrete machine.

use expand::{Dialect, NoFiles, Options, Source};
use ir::{FileId, Program, Role};
use machine::concrete::{Access, Concrete, Outcome};
use schemeflow_standard::{Library, Meaning};

fn expand_fully(text: &str) -> Program {
    // Such an import is of a library of the table, whatever a system would mean by its name.
    let is_of_table = text.starts_with("(import (%") || text.starts_with("(import (scheme))");
    let options = Options {
        dialect: is_of_table.then_some(Dialect::R7rs),
        ..Options::default()
    };
    let expansion = expand::expand(&Source::new(FileId(0), text), &[], &NoFiles, options).unwrap();
    assert_eq!(expansion.problems, [], "in {text}");
    let unknowns: Vec<_> = expansion
        .program
        .unknowns
        .iter()
        .map(|(_, unknown)| unknown.cause)
        .collect();
    assert_eq!(unknowns, [], "in {text}");
    expansion.program
}

/// A program that mentions all that the library defines in Scheme.
fn program_using(library: Library) -> Program {
    let names = library
        .exports()
        .filter(|(_, row)| *row.meaning() == Meaning::Scheme);
    let names: Vec<_> = names.map(|(name, _)| name).collect();
    expand_fully(&format!("(import {}) {}", library.name(), names.join(" ")))
}

#[test]
fn definitions_refer_only_to_rows_and_take_what_their_signatures_say() {
    for program in Library::all().map(program_using) {
        for (_, lambda) in program.lambdas.iter() {
            let Role::Standard(row) = lambda.role else {
                continue;
            };
            for count in (0..8).filter(|&count| row.signature().unwrap().accepts(count)) {
                let is_taken =
                    lambda
                        .clauses
                        .iter()
                        .any(|clause| match program[clause.parameters].len() {
                            length if clause.rest => count + 1 >= length,
                            length => count == length,
                        });
                assert!(is_taken, "{row:?} has no clause for {count} arguments");
            }
        }
    }
}

/// Gives the message of the first check that fails. A blank line follows the program's imports.
fn run(text: &str) -> Result<(), String> {
    let (imports, body) = text.split_once("\n\n").unwrap();
    let program = expand_fully(&[imports, include_str!("../programs/check.scm"), body].join("\n"));
    let mut machine = Concrete::new(Access::Sealed);
    machine.set_fuel(10_000_000);
    match machine.run_program(&program, &mut ()) {
        Outcome::Done(_) => Ok(()),
        Outcome::Raised { payload, .. } => Err(machine.describe(&program, payload)),
        other => Err(format!("{other:?}")),
    }
}

#[test]
fn a_wrong_expectation_fails() {
    assert!(
        run("(import (scheme base))\n\n(check (+ 1 1) 3)")
            .unwrap_err()
            .contains("gave (2)")
    );
}

macro_rules! programs {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(run(include_str!(concat!("../programs/", stringify!($name), ".scm"))), Ok(()));
        }
    )*};
}

programs!(control lists sequences tables r6rs guile textbook chibi chez mit chicken gambit gauche);
programs!(integers sorting collections generators forms);
programs!(racket eopl);
