//! The symbols that flow says are expected: the keys of a `case`, and the messages of an object.

use flow::{Constant, Procedure};
use ir::{Datum, Expr, ExprId, LambdaId, Symbol, VarId};
use rustc_hash::FxHashSet;
use standard::Primitive;

use super::{Completion, Offer};
use crate::Analysis;
use crate::analysis::Call;
use crate::cursor::lambdas_in;
use crate::form::Form;
use crate::slot::Slot;
use crate::wording::symbol_text;

/// The expressions that are looked at for one answer.
const MAX_STEPS: usize = 30_000;

const COMPARISONS: [&str; 4] = ["eq?", "eqv?", "equal?", "symbol=?"];
const MEMBERSHIPS: [&str; 3] = ["memq", "memv", "member"];
const LOOKUPS: [&str; 3] = ["assq", "assv", "assoc"];

impl Slot {
    /// The `case` form, if this is among the data of one of its clauses.
    pub(super) fn case_key(&self) -> Option<Form> {
        let clause = self.outer().filter(Slot::is_head)?;
        let form = clause
            .outer()
            .filter(|it| it.head() == "case" && it.index > 1)?;
        Some(form.around)
    }
}

impl Analysis {
    /// For a slot in data.
    pub(super) fn symbols_for(&self, slot: &Slot) -> Vec<Completion> {
        if let Some(case) = slot.case_key() {
            let data = case.items().skip(2).filter_map(|it| it.items().next());
            let listed = data.flat_map(|data| data.items()).collect();
            return self.values_of(case.items().nth(1), slot, listed);
        }
        let is_quotation = |slot: &Slot| slot.around.abbreviated() == Some("quote");
        match slot.outer() {
            Some(operand) if is_quotation(slot) && !operand.is_quoted() => {
                self.symbols_as_operand(&operand)
            }
            // `(memq colour '(red green))`
            Some(list) if is_quotation(&list) => {
                let call = list.outer().filter(|it| it.is(&MEMBERSHIPS, 2));
                let sought = call.and_then(|call| call.around.items().nth(1));
                self.values_of(sought, slot, slot.around.items().collect())
            }
            _ => Vec::new(),
        }
    }

    /// For the slot of an operand of a call.
    pub(super) fn symbols_as_operand(&self, slot: &Slot) -> Vec<Completion> {
        let (Some(position), true) = (slot.index.checked_sub(1), slot.around.is_list()) else {
            return Vec::new();
        };
        if COMPARISONS.contains(&slot.head().as_str()) && position < 2 {
            let other = slot.around.items().nth(2 - position);
            return self.values_of(other, slot, Vec::new());
        }
        let operator = slot.around.items().next().map(|it| self.cursor_on(it));
        let callees = operator.map(|it| it.likely_value().procedures);
        let mut search = Search::new(self);
        search.enter(&callees.unwrap_or_default(), position);
        search.run().into_iter().map(completion).collect()
    }

    /// The symbols that an expression can be, but for those listed outside the slot being typed.
    fn values_of(&self, form: Option<Form>, slot: &Slot, listed: Vec<Form>) -> Vec<Completion> {
        let own = slot.around.items().nth(slot.index);
        let others = listed.iter().filter(|it| Some(*it) != own.as_ref());
        let taken: Vec<_> = others.filter_map(Form::symbol).collect();
        let value = form.map(|form| self.cursor_on(form).value());
        let constants = value.map(|value| value.constants).unwrap_or_default();
        let symbol = |constant| match constant {
            Constant::Symbol(name) if !taken.iter().any(|it| it == name.as_str()) => Some(name),
            _ => None,
        };
        let mut symbols: Vec<_> = constants.into_iter().filter_map(symbol).collect();
        symbols.sort_by_key(|name| name.as_str());
        symbols.into_iter().map(completion).collect()
    }
}

fn completion(name: Symbol) -> Completion {
    Completion::new(symbol_text(name), Offer::Symbol)
}

/// Follows an argument through the procedures that get it, to the symbols that it is compared with.
struct Search<'a> {
    analysis: &'a Analysis,
    /// The variables that hold the argument, and the lists of arguments that start with it.
    holders: FxHashSet<VarId>,
    lists: FxHashSet<VarId>,
    entered: FxHashSet<(LambdaId, usize)>,
    pending: Vec<ExprId>,
    found: Vec<Symbol>,
}

impl<'a> Search<'a> {
    fn new(analysis: &'a Analysis) -> Search<'a> {
        let (holders, lists, entered, pending, found) = Default::default();
        Search {
            analysis,
            holders,
            lists,
            entered,
            pending,
            found,
        }
    }

    fn enter(&mut self, callees: &[Procedure], position: usize) {
        let program = self.analysis.program();
        for lambda in lambdas_in(callees) {
            if !self.entered.insert((lambda, position)) {
                continue;
            }
            for clause in &program[lambda].clauses {
                let parameters = &program[clause.parameters];
                let Some(&parameter) = parameters.get(position) else {
                    continue;
                };
                if clause.rest && position + 1 == parameters.len() {
                    self.lists.insert(parameter);
                } else {
                    self.holders.insert(parameter);
                }
                self.pending.push(clause.body);
            }
        }
    }

    /// In the order in which each procedure tests them.
    fn run(mut self) -> Vec<Symbol> {
        let program = self.analysis.program();
        for _ in 0..MAX_STEPS {
            let Some(expr) = self.pending.pop() else {
                break;
            };
            let first_child = self.pending.len();
            program.each_child(expr, |child| self.pending.push(child));
            self.pending[first_child..].reverse();
            if let Expr::Let {
                variables, values, ..
            } = program[expr]
            {
                for (&variable, &value) in program[variables].iter().zip(&program[values]) {
                    if self.is_argument(value) {
                        self.holders.insert(variable);
                    }
                }
            } else if let Some(call) = self.analysis.call(expr) {
                self.visit(call);
            }
        }
        let mut seen = FxHashSet::default();
        self.found.retain(|&name| seen.insert(name));
        self.found
    }

    fn standard_name(&self, call: Call) -> &'static str {
        let standard = self.analysis.standard_procedure(call.operator);
        standard.map_or("", Primitive::name)
    }

    fn is_argument(&self, expr: ExprId) -> bool {
        let is_among = |expr, variables: &FxHashSet<VarId>| matches!(self.analysis.program()[expr], Expr::Variable(it) if variables.contains(&it));
        match self.analysis.call(expr) {
            Some(call) if self.standard_name(call) == "car" => call
                .operands
                .iter()
                .any(|&list| is_among(list, &self.lists)),
            _ => is_among(expr, &self.holders),
        }
    }

    fn visit(&mut self, call: Call) {
        let Some(position) = call.operands.iter().position(|&it| self.is_argument(it)) else {
            return;
        };
        let (analysis, name) = (self.analysis, self.standard_name(call));
        let procedures = |expr| &analysis.facts.value(expr).procedures;
        match (call.operands, position) {
            (&[one, other], _) if COMPARISONS.contains(&name) => {
                self.add_literal([other, one][position], 0)
            }
            (&[_, list], 0) if MEMBERSHIPS.contains(&name) => self.add_literal(list, 1),
            (&[_, list], 0) if LOOKUPS.contains(&name) => self.add_literal(list, 2),
            (&[callee, ..], 1..) if name == "apply" => self.enter(procedures(callee), position - 1),
            _ => self.enter(procedures(call.operator), position),
        }
    }

    /// The symbol itself at depth 0, the elements of a list at 1, and their keys at 2.
    fn add_literal(&mut self, mut expr: ExprId, depth: usize) {
        let program = self.analysis.program();
        if let Expr::Variable(variable) = program[expr] {
            expr = program[variable].definition.unwrap_or(expr);
        }
        let Expr::Constant(datum) = program[expr] else {
            return;
        };
        let items = |datum| match &program[datum] {
            Datum::List { items, .. } => items.to_vec(),
            _ => Vec::new(),
        };
        let key = |entry| items(entry).first().copied();
        let data = match depth {
            0 => vec![datum],
            1 => items(datum),
            _ => items(datum).into_iter().filter_map(key).collect(),
        };
        for datum in data {
            if let Datum::Symbol(name) = program[datum] {
                self.found.push(name);
            }
        }
    }
}
