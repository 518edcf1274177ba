//! The questions that callers can ask of an analysis.

use std::sync::OnceLock;

use ir::{Arena, Expr, ExprId, FileId, LambdaId, Program, VarId};
use standard::Kinds;

use crate::budget::Stop;
use crate::facts::{Fact, FactId, FactTable, Findings, Known, Links, Procedure};
use crate::options::{Cancelled, Options};
use crate::passes::{self, Results, Statistics};
use crate::why::{Backwards, Hop, Search, Subject};

/// Analyses a program. `cancelled` is polled often; the result depends on nothing but the other
/// arguments.
pub fn analyse(
    program: &Program,
    options: &Options,
    cancelled: &dyn Fn() -> bool,
) -> Result<Facts, Cancelled> {
    match passes::run(program, options, cancelled) {
        Ok(results) => Ok(Facts::new(results)),
        // A store short of its fixed point lacks values that can occur, so none of it is used.
        Err(Stop::Exhausted) => Ok(Facts::unknown(program)),
        Err(Stop::Cancelled) => Err(Cancelled),
    }
}

/// The calls written in one file that are reached, other than those of a standard procedure by its
/// name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CallCounts {
    pub all: usize,
    /// Those that cannot call unknown code.
    pub known: usize,
    /// Those that can call exactly one procedure.
    pub single_target: usize,
}

#[derive(Clone, Debug)]
pub struct Facts {
    pub statistics: Statistics,
    /// Whether even the quick pass ran out of steps. Every value is then unknown and nothing is
    /// reached.
    pub gave_up: bool,
    known: Known,
    backwards: OnceLock<Backwards>,
    /// With the facts that they refer to, if those are not the known ones.
    links: OnceLock<(Links, Option<Arena<FactId, Fact>>)>,
}

impl Facts {
    fn new(
        Results {
            known,
            links,
            statistics,
        }: Results,
    ) -> Facts {
        Facts {
            statistics,
            gave_up: false,
            known,
            backwards: OnceLock::new(),
            links: links.map_or_else(OnceLock::new, |links| OnceLock::from((links, None))),
        }
    }

    pub fn unknown(program: &Program) -> Facts {
        let mut table = FactTable::new(program);
        let unknown = table.intern(Fact {
            kinds: Kinds::ANY,
            unknown: Kinds::ANY,
            ..Fact::default()
        });
        // Nothing counts as reached, which keeps callers from reporting anything.
        let findings = Findings {
            values: Arena::beside(&program.exprs, unknown),
            variables: Arena::beside(&program.variables, unknown),
            escapes: Arena::beside(&program.lambdas, true),
            ..Findings::empty(program)
        };
        Facts {
            gave_up: true,
            ..Facts::new(Results {
                known: Known::new(program, table, findings),
                links: Some(Links::default()),
                statistics: Statistics::default(),
            })
        }
    }

    /// Whether evaluation of the expression can start. Report nothing about one that is not
    /// reached: its values are for navigation only.
    pub fn is_reached(&self, expr: ExprId) -> bool {
        self.known.findings.reached[expr]
    }

    pub fn value(&self, expr: ExprId) -> &Fact {
        self.known.value(expr)
    }

    pub fn variable(&self, variable: VarId) -> &Fact {
        self.known.variable(variable)
    }

    /// What a call in a user's file can invoke: its operators that take that many arguments, and
    /// the user's procedures that a standard one (`map`, `apply`) calls on its behalf. Sorted.
    pub fn callees(&self, call: ExprId) -> &[Procedure] {
        self.known.callees(call)
    }

    /// The calls that have this procedure among their callees. Sorted.
    pub fn callers(&self, lambda: LambdaId) -> &[ExprId] {
        self.known.callers(lambda)
    }

    /// Whether unknown code can call the procedure.
    pub fn escapes(&self, lambda: LambdaId) -> bool {
        self.known.findings.escapes[lambda]
    }

    /// A shortest chain from where `subject` is made to `expr`; empty if it does not get there.
    pub fn why(&self, program: &Program, expr: ExprId, subject: Subject) -> Vec<Hop> {
        // The quick pass does not stop to note the ways through the heap, so it is run again for
        // them.
        let (links, own_facts) = self.links.get_or_init(|| {
            let (links, facts) = passes::trace(program);
            (links, Some(facts))
        });
        let contents = |id: FactId| &own_facts.as_ref().unwrap_or(&self.known.facts)[id];
        let backwards = self
            .backwards
            .get_or_init(|| Backwards::new(program, &self.known));
        Search {
            program,
            facts: &self.known,
            backwards,
            links,
            contents: &contents,
            subject,
        }
        .chain_to(expr)
    }

    /// Counts the calls in one file. A form with an unknown head is a call of unknown code.
    pub fn calls_in(&self, program: &Program, file: FileId) -> CallCounts {
        let mut counts = CallCounts::default();
        for (expr, origin) in program.origins.iter() {
            // A call that a macro made up is not one that the user could ask about.
            if !origin.written || origin.span.file != file || !self.is_reached(expr) {
                continue;
            }
            match program[expr] {
                Expr::Unknown(unknown) => {
                    counts.all += usize::from(matches!(program[unknown].cause, ir::Cause::Form(_)))
                }
                Expr::Call(parts) if !names_standard(program, program[parts][0]) => {
                    let operator = self.value(program[parts][0]);
                    let known = !operator.unknown.contains(Kinds::PROCEDURE);
                    counts.all += 1;
                    counts.known += usize::from(known);
                    counts.single_target += usize::from(known && operator.procedures.len() == 1);
                }
                _ => {}
            }
        }
        counts
    }
}

fn names_standard(program: &Program, operator: ExprId) -> bool {
    match program[operator] {
        Expr::Primitive(_) => true,
        Expr::Variable(variable) => program[variable]
            .definition
            .is_some_and(|value| program.origins[value].span.file == FileId::STANDARD),
        _ => false,
    }
}
