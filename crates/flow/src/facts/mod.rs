//! What an analysis found, free of contexts and addresses.

mod calls;
mod fact;
mod table;

use std::sync::OnceLock;

use ir::{Arena, Expr, ExprId, FileId, LambdaId, Program, VarId};
use standard::Kinds;

use crate::why::{Backwards, Links, Search};
use crate::{Hop, Subject};
pub use calls::{CallGraph, operators};
pub use fact::{Constant, Fact, Procedure};
pub use table::{FactId, FactTable, Findings};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// The states of the last machine that ran over the whole program.
    pub states: usize,
    /// The work of all passes, in the units of their budgets.
    pub steps: usize,
    /// Whether a pass behind the quick one ran out of its budget.
    pub exhausted: bool,
}

/// The calls written in one file that are reached, other than those of a standard procedure by its name.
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
    /// Whether even the quick pass ran out of steps. Every value is then unknown and nothing is reached.
    pub gave_up: bool,
    facts: Arena<FactId, Fact>,
    findings: Findings,
    operators: Vec<(ExprId, ExprId)>,
    call_graph: OnceLock<CallGraph>,
    backwards: OnceLock<Backwards>,
    /// With the facts that they refer to, if those are not `facts`.
    links: OnceLock<(Links, Option<Arena<FactId, Fact>>)>,
}

impl Facts {
    pub(crate) fn new(
        program: &Program,
        mut table: FactTable,
        mut findings: Findings,
        links: Option<Links>,
    ) -> Facts {
        let operators = operators(program);
        findings.add_primitives(&mut table, &operators);
        Facts {
            statistics: Statistics::default(),
            gave_up: false,
            facts: table.facts,
            findings,
            operators,
            call_graph: OnceLock::new(),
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
        let findings = Findings {
            values: Arena::beside(&program.exprs, unknown),
            variables: Arena::beside(&program.variables, unknown),
            escapes: Arena::beside(&program.lambdas, true),
            ..Findings::empty(program)
        };
        Facts {
            gave_up: true,
            ..Facts::new(program, table, findings, Some(Links::default()))
        }
    }

    /// Whether evaluation of the expression can start. Report nothing about one that is not reached:
    /// its values are for navigation only.
    pub fn is_reached(&self, expr: ExprId) -> bool {
        self.findings.reached[expr]
    }

    pub fn value(&self, expr: ExprId) -> &Fact {
        &self.facts[self.findings.values[expr]]
    }

    pub fn variable(&self, variable: VarId) -> &Fact {
        &self.facts[self.findings.variables[variable]]
    }

    /// What a call in a user's file can invoke: its operators that take that many arguments, and the user's
    /// procedures that a standard one (`map`, `apply`) calls on its behalf. Sorted.
    pub fn callees(&self, call: ExprId) -> &[Procedure] {
        self.call_graph()
            .callees
            .get(&call)
            .map_or(&[], Vec::as_slice)
    }

    /// The calls that have this procedure among their callees. Sorted.
    pub fn callers(&self, lambda: LambdaId) -> &[ExprId] {
        &self.call_graph().callers[lambda]
    }

    fn call_graph(&self) -> &CallGraph {
        self.call_graph
            .get_or_init(|| CallGraph::new(&self.operators, &self.findings, &self.facts))
    }

    /// Whether unknown code can call the procedure.
    pub fn escapes(&self, lambda: LambdaId) -> bool {
        self.findings.escapes[lambda]
    }

    /// A shortest chain from where `subject` is made to `expr`; empty if it does not get there.
    pub fn why(&self, program: &Program, expr: ExprId, subject: Subject) -> Vec<Hop> {
        // The quick pass does not stop to note the ways through the heap, so it is run again for them.
        let (links, own_facts) = self.links.get_or_init(|| {
            let (links, facts) = crate::passes::trace(program);
            (links, Some(facts))
        });
        let contents = |id: FactId| &own_facts.as_ref().unwrap_or(&self.facts)[id];
        let backwards = self.backwards.get_or_init(|| Backwards::new(program, self));
        Search {
            program,
            facts: self,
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
