//! Symbols that differ only in case, in a script that MIT Scheme may be meant to run.
//!
//! There `'A` and `'a` are one symbol, and elsewhere they are two. A constant that holds such a
//! twin with capitals is made unknown, so that no comparison with it is decided.

use ir::{Cause, Datum, DatumId, Expr, ExprId, Id, Origin, Program, Symbol, Unknown};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Linker;
use crate::ids::ModuleId;
use crate::profile::Ways;
use crate::store::Store;

impl Linker {
    pub(super) fn allow_for_folding(&mut self, store: &Store) {
        let may_fold = |module: ModuleId| store.modules[module].dialect.has(Ways::MAY_FOLD_CASE);
        if store.caller.runs() || !self.own.iter().copied().all(may_fold) {
            return;
        }
        let program = &mut self.image.program;
        let twins = twins(program);
        if twins.is_empty() {
            return;
        }
        let name = Symbol::new("fold-case");
        let variable = program.variable(name, None);
        let mut replacements = Vec::new();
        for (id, expr) in program.exprs.iter() {
            if matches!(*expr, Expr::Constant(datum) if holds_any(program, datum, &twins)) {
                replacements.push((id, variable));
            }
        }
        program.replace_by_variables(&replacements, ExprId::new(0));
        let unknown = Unknown {
            cause: Cause::Variable(name),
            mentions: Box::default(),
            guess: None,
        };
        let value = program.unknown(unknown, Origin::STANDARD);
        let definition = program.add(Expr::Define { variable, value }, Origin::STANDARD);
        self.stand_ins.push(definition);
    }
}

/// The symbols in the program's data that have capitals, and another spelling there too.
fn twins(program: &Program) -> FxHashSet<Symbol> {
    let symbols = program.data.values().filter_map(|datum| match datum {
        Datum::Symbol(symbol) => Some(*symbol),
        _ => None,
    });
    let has_capitals = |symbol: &Symbol| symbol.as_str().chars().any(char::is_uppercase);
    let mut spellings = FxHashMap::<String, FxHashSet<Symbol>>::default();
    for symbol in symbols.clone().filter(has_capitals) {
        let folded = symbol.as_str().to_lowercase();
        spellings.entry(folded).or_default().insert(symbol);
    }
    for symbol in symbols {
        if let Some(group) = spellings.get_mut(symbol.as_str()) {
            group.insert(symbol);
        }
    }
    let groups = spellings.into_values().filter(|group| group.len() > 1);
    groups.flatten().filter(has_capitals).collect()
}

fn holds_any(program: &Program, datum: DatumId, symbols: &FxHashSet<Symbol>) -> bool {
    // Data may be cyclic.
    let (mut waiting, mut seen) = (vec![datum], FxHashSet::default());
    while let Some(datum) = waiting.pop() {
        match &program[datum] {
            Datum::Symbol(symbol) if symbols.contains(symbol) => return true,
            Datum::List { items, tail } if seen.insert(datum) => {
                waiting.extend(items.iter().chain([tail]))
            }
            Datum::Vector(items) if seen.insert(datum) => waiting.extend(items),
            _ => {}
        }
    }
    false
}
