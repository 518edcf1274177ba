//! The tables that let a search run against the flow.

use ir::{Expr, ExprId, LambdaId, Program, VarId};

use crate::facts::{Fact, Known, Procedure, Relation};

/// Where a variable gets its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Bound(ExprId),
    Assigned(ExprId),
    Parameter(LambdaId, usize),
    /// The list of the arguments that remain, which the call makes.
    Rest(LambdaId),
}

/// The program's text, turned round for walking backwards.
#[derive(Clone, Debug)]
pub struct Backwards {
    pub sources: Relation<VarId, Source>,
    /// The calls of the procedure that a standard one made at a site, such as the throws to a
    /// continuation.
    pub uses_of_made: Relation<ExprId, ExprId>,
}

impl Backwards {
    pub fn new(program: &Program, facts: &Known) -> Backwards {
        let (mut sources, mut uses_of_made) = (Vec::new(), Vec::new());
        for (id, expr) in program.exprs.iter() {
            match *expr {
                Expr::Define { variable, value } => sources.push((variable, Source::Bound(value))),
                Expr::Set { variable, value } => sources.push((variable, Source::Assigned(value))),
                Expr::Let {
                    variables, values, ..
                } => {
                    sources.extend(
                        program[variables]
                            .iter()
                            .zip(&program[values])
                            .map(|(&to, &from)| (to, Source::Bound(from))),
                    );
                }
                Expr::Call(parts) => {
                    let made = program[parts]
                        .iter()
                        .flat_map(|&part| made_at(facts.value(part)));
                    uses_of_made.extend(made.map(|site| (site, id)));
                }
                _ => {}
            }
        }
        for (id, lambda) in program.lambdas.iter() {
            for clause in &lambda.clauses {
                let required = &program[clause.parameters]
                    [..program[clause.parameters].len() - usize::from(clause.rest)];
                sources.extend(
                    (0..)
                        .zip(required)
                        .map(|(position, &parameter)| (parameter, Source::Parameter(id, position))),
                );
                sources.extend(
                    program[clause.parameters][required.len()..]
                        .iter()
                        .map(|&rest| (rest, Source::Rest(id))),
                );
            }
        }
        Backwards {
            sources: Relation::new(sources),
            uses_of_made: Relation::new(uses_of_made),
        }
    }
}

/// Where the procedures in a fact that standard ones made were made.
pub fn made_at(fact: &Fact) -> impl Iterator<Item = ExprId> {
    let first = fact
        .procedures
        .partition_point(|procedure| !matches!(procedure, Procedure::Made { .. }));
    fact.procedures[first..]
        .iter()
        .filter_map(|procedure| match *procedure {
            Procedure::Made { site, .. } => Some(site),
            _ => None,
        })
}
