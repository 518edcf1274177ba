//! All that the passes found, ready to be asked.

use std::sync::OnceLock;

use ir::{Arena, Expr, ExprId, LambdaId, Program, VarId};

use super::calls::{CallGraph, operators};
use super::fact::{Fact, Procedure};
use super::findings::Findings;
use super::table::{FactId, FactTable};

#[derive(Clone, Debug)]
pub struct Known {
    pub facts: Arena<FactId, Fact>,
    pub findings: Findings,
    operators: Vec<(ExprId, ExprId)>,
    call_graph: OnceLock<CallGraph>,
}

impl Known {
    pub fn new(program: &Program, mut table: FactTable, mut findings: Findings) -> Known {
        let operators = operators(program);
        findings.add_primitives(&mut table, &operators);
        Known {
            facts: table.facts,
            findings,
            operators,
            call_graph: OnceLock::new(),
        }
    }

    /// The same for an earlier pass, whose facts are in the same table.
    pub fn with_findings(&self, program: &Program, mut findings: Findings) -> Known {
        // A machine does not evaluate the operator of an atomic call.
        for &(call, operator) in &self.operators {
            if let Expr::Primitive(_) = program[operator] {
                findings.reached[operator] = findings.reached[call];
                findings.values[operator] = self.findings.values[operator];
            }
        }
        Known {
            facts: self.facts.clone(),
            findings,
            operators: self.operators.clone(),
            call_graph: OnceLock::new(),
        }
    }

    pub fn value(&self, expr: ExprId) -> &Fact {
        &self.facts[self.findings.values[expr]]
    }

    pub fn variable(&self, variable: VarId) -> &Fact {
        &self.facts[self.findings.variables[variable]]
    }

    pub fn callees(&self, call: ExprId) -> &[Procedure] {
        let callees = self.call_graph().callees.get(&call);
        callees.map_or(&[], Vec::as_slice)
    }

    pub fn callers(&self, lambda: LambdaId) -> &[ExprId] {
        &self.call_graph().callers[lambda]
    }

    fn call_graph(&self) -> &CallGraph {
        self.call_graph
            .get_or_init(|| CallGraph::new(&self.operators, &self.findings, &self.facts))
    }
}
