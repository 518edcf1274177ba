//! The fact that one pass has for each expression and variable.

use ir::{Arena, Expr, ExprId, LambdaId, Program, VarId};
use rustc_hash::FxHashMap;
use standard::{Kinds, Primitive};

use super::fact::{Fact, Procedure};
use super::table::{FactId, FactTable};

#[derive(Clone, Debug)]
pub struct Findings {
    pub reached: Arena<ExprId, bool>,
    pub values: Arena<ExprId, FactId>,
    pub variables: Arena<VarId, FactId>,
    pub escapes: Arena<LambdaId, bool>,
    /// Whether some call that may go to it may also, in the same activation, go to another.
    pub dispatched: Arena<LambdaId, bool>,
    /// Each of the user's calls with each procedure that it enters, or has the system's code enter.
    pub calls: Vec<(ExprId, LambdaId)>,
}

/// The procedures that get to reached code if each unknown form is a call. No report rests on them.
#[derive(Clone, Debug, Default)]
pub struct Likely {
    pub values: FxHashMap<ExprId, FactId>,
    pub variables: FxHashMap<VarId, FactId>,
}

impl Findings {
    pub fn empty(program: &Program) -> Findings {
        Findings {
            reached: Arena::beside(&program.exprs, false),
            values: Arena::beside(&program.exprs, FactId::NOTHING),
            variables: Arena::beside(&program.variables, FactId::NOTHING),
            escapes: Arena::beside(&program.lambdas, false),
            dispatched: Arena::beside(&program.lambdas, false),
            calls: Vec::new(),
        }
    }

    /// Keeps only what another sound pass over the whole program also allows.
    pub fn sharpen(&mut self, table: &mut FactTable, mut sharper: Findings) {
        // Each pass covers every run, so what happens in a run is in both.
        for expr in self.values.ids() {
            self.reached[expr] &= sharper.reached[expr];
            self.sharpen_value(table, expr, sharper.values[expr]);
        }
        for variable in self.variables.ids() {
            self.sharpen_variable(table, variable, sharper.variables[variable]);
        }
        for lambda in self.escapes.ids() {
            self.escapes[lambda] &= sharper.escapes[lambda];
            self.dispatched[lambda] &= sharper.dispatched[lambda];
        }
        // Calls in unreached code are kept for navigation.
        sharper.calls.sort_unstable();
        self.calls
            .retain(|call| !self.reached[call.0] || sharper.calls.binary_search(call).is_ok());
    }

    /// An expression that turns out not to be reached keeps its value, for navigation.
    pub fn sharpen_value(&mut self, table: &mut FactTable, expr: ExprId, value: FactId) {
        if self.reached[expr] {
            self.values[expr] = table.meet(self.values[expr], value);
        }
    }

    pub fn sharpen_variable(&mut self, table: &mut FactTable, variable: VarId, value: FactId) {
        let met = table.meet(self.variables[variable], value);
        // A variable that turns out never to be bound keeps its value, for navigation.
        if met != FactId::NOTHING {
            self.variables[variable] = met;
        }
    }

    /// Fills in the operators of atomic calls, which the machine does not evaluate.
    pub fn add_primitives(&mut self, table: &mut FactTable, operators: &[(ExprId, ExprId)]) {
        let mut facts = FxHashMap::<Primitive, FactId>::default();
        for &(call, operator) in operators {
            let Expr::Primitive(primitive) = table.program[operator] else {
                continue;
            };
            let fact = facts.entry(primitive).or_insert(FactId::NOTHING);
            if *fact == FactId::NOTHING {
                *fact = table.intern(Fact {
                    kinds: Kinds::PROCEDURE,
                    procedures: vec![Procedure::Standard(primitive)],
                    ..Fact::default()
                });
            }
            self.reached[operator] = self.reached[call];
            self.values[operator] = *fact;
        }
    }

    /// Adds what was found of the code that the quick pass does not reach.
    pub fn add_unreached(&mut self, explored: Findings) {
        // `self.reached` stays as it is, so that no report rests on these values.
        for (expr, &reached) in explored.reached.iter() {
            if reached {
                self.values[expr] = explored.values[expr];
            }
        }
        for (variable, &value) in explored.variables.iter() {
            if value != FactId::NOTHING {
                self.variables[variable] = value;
            }
        }
        self.calls.extend(explored.calls);
    }
}
