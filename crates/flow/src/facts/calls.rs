//! The call graph.

use ir::{Arena, Expr, ExprId, LambdaId, Program};
use rustc_hash::FxHashMap;

use super::fact::{Fact, Procedure};
use super::findings::Findings;
use super::table::FactId;

#[derive(Clone, Debug)]
pub struct CallGraph {
    pub callees: FxHashMap<ExprId, Vec<Procedure>>,
    pub callers: Arena<LambdaId, Vec<ExprId>>,
}

/// Each call with its operator.
pub fn operators(program: &Program) -> Vec<(ExprId, ExprId)> {
    let operator = |(call, expr): (ExprId, &Expr)| match *expr {
        Expr::Call(parts) => Some((call, program[parts][0])),
        _ => None,
    };
    program.exprs.iter().filter_map(operator).collect()
}

impl CallGraph {
    pub fn new(
        operators: &[(ExprId, ExprId)],
        findings: &Findings,
        facts: &Arena<FactId, Fact>,
    ) -> CallGraph {
        let mut graph = CallGraph {
            callees: FxHashMap::default(),
            callers: Arena::beside(&findings.escapes, Vec::new()),
        };
        let mut entered = findings.calls.clone();
        entered.sort_unstable();
        entered.dedup();
        for &(call, operator) in operators {
            let procedures = &facts[findings.values[operator]].procedures;
            // The user's procedures sort first, so the system's are the rest.
            let provided = &procedures[procedures
                .partition_point(|procedure| matches!(procedure, Procedure::Lambda(_)))..];
            let first = entered.partition_point(|&(site, _)| site < call);
            let mut callees = Vec::new();
            for &(_, lambda) in entered[first..]
                .iter()
                .take_while(|&&(site, _)| site == call)
            {
                // A sharper pass may have ruled out an operator that an earlier one entered.
                if !provided.is_empty()
                    || procedures.binary_search(&Procedure::Lambda(lambda)).is_ok()
                {
                    callees.push(Procedure::Lambda(lambda));
                    graph.callers[lambda].push(call);
                }
            }
            // No machine records entering these, so each that the operator can be is listed.
            callees.extend(provided);
            graph.callees.insert(call, callees);
        }
        graph
    }
}
