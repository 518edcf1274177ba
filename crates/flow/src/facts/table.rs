//! Interned facts, and the fact that one pass has for each expression and variable.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use ir::{Arena, Expr, ExprId, LambdaId, Program, VarId};
use rustc_hash::{FxBuildHasher, FxHashMap};
use standard::Kinds;

use super::{Fact, Procedure};

ir::id!(pub FactId);

impl FactId {
    pub const NOTHING: FactId = FactId(0);
}

pub struct FactTable<'p> {
    program: &'p Program,
    pub facts: Arena<FactId, Fact>,
    interned: HashTable<(u64, FactId)>,
    joins: FxHashMap<(FactId, FactId), FactId>,
    meets: FxHashMap<(FactId, FactId), FactId>,
}

impl<'p> FactTable<'p> {
    pub fn new(program: &'p Program) -> Self {
        let (joins, meets) = Default::default();
        let mut table = FactTable {
            program,
            facts: Arena::default(),
            interned: HashTable::new(),
            joins,
            meets,
        };
        table.intern(Fact::default());
        table
    }

    pub fn intern(&mut self, fact: Fact) -> FactId {
        let hash = FxBuildHasher.hash_one(&fact);
        if let Some(&(_, id)) = self
            .interned
            .find(hash, |&(other, id)| other == hash && self.facts[id] == fact)
        {
            return id;
        }
        let id = self.facts.push(fact);
        self.interned
            .insert_unique(hash, (hash, id), |&(hash, _)| hash);
        id
    }

    #[inline]
    pub fn join(&mut self, left: FactId, right: FactId) -> FactId {
        if left == right || left.min(right) == FactId::NOTHING {
            return left.max(right);
        }
        let known = self.joins.get(&(left, right)).copied();
        let joined = known.unwrap_or_else(|| {
            self.intern(self.facts[left].join(&self.facts[right], self.program))
        });
        self.joins.insert((left, right), joined);
        joined
    }

    pub fn meet(&mut self, fact: FactId, sharper: FactId) -> FactId {
        if fact == sharper {
            return fact;
        }
        let known = self.meets.get(&(fact, sharper)).copied();
        let met = known.unwrap_or_else(|| {
            self.intern(self.facts[fact].meet(&self.facts[sharper], self.program))
        });
        self.meets.insert((fact, sharper), met);
        met
    }
}

#[derive(Clone, Debug)]
pub struct Findings {
    pub reached: Arena<ExprId, bool>,
    pub values: Arena<ExprId, FactId>,
    pub variables: Arena<VarId, FactId>,
    pub escapes: Arena<LambdaId, bool>,
    /// Each of the user's calls with each procedure that it enters, or has the system's code enter.
    pub calls: Vec<(ExprId, LambdaId)>,
}

impl Findings {
    pub fn empty(program: &Program) -> Findings {
        Findings {
            reached: Arena::beside(&program.exprs, false),
            values: Arena::beside(&program.exprs, FactId::NOTHING),
            variables: Arena::beside(&program.variables, FactId::NOTHING),
            escapes: Arena::beside(&program.lambdas, false),
            calls: Vec::new(),
        }
    }

    /// Keeps only what another sound pass over the whole program also allows.
    pub fn sharpen(&mut self, table: &mut FactTable, mut sharper: Findings) {
        for expr in self.values.ids() {
            self.reached[expr] &= sharper.reached[expr];
            self.sharpen_value(table, expr, sharper.values[expr]);
        }
        for variable in self.variables.ids() {
            self.sharpen_variable(table, variable, sharper.variables[variable]);
        }
        for lambda in self.escapes.ids() {
            self.escapes[lambda] &= sharper.escapes[lambda];
        }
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
        if met != FactId::NOTHING {
            self.variables[variable] = met;
        }
    }

    /// Fills in the operators of atomic calls, which the machine does not evaluate.
    pub fn add_primitives(&mut self, table: &mut FactTable, operators: &[(ExprId, ExprId)]) {
        let mut facts = FxHashMap::default();
        for &(call, operator) in operators {
            if let Expr::Primitive(primitive) = table.program[operator] {
                self.reached[operator] = self.reached[call];
                self.values[operator] = *facts.entry(primitive).or_insert_with(|| {
                    let procedures = vec![Procedure::Standard(primitive)];
                    table.intern(Fact {
                        kinds: Kinds::PROCEDURE,
                        procedures,
                        ..Fact::default()
                    })
                });
            }
        }
    }

    /// Adds what was found of the code that the quick pass does not reach.
    pub fn add_unreached(&mut self, explored: Findings) {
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
