//! Code that reaches variables by name: `eval`, `load` of a computed path, `current-module`.

use ir::{Expr, ExprId, FileId, Program};
use rustc_hash::FxHashMap;
use standard::{Control, Meaning, Primitive};

use super::Boundary;
use crate::translate::is_reflective;

impl Boundary<'_, '_> {
    /// Opens what such code can reach: the top level of every script, and that of a library which
    /// uses it itself. Says whether there is any, in which case it can also call any library.
    pub(super) fn open_to_reflection(&mut self) -> bool {
        let program = &self.linker.image.program;
        let uses = reflective_uses(program);
        // An `eval` in a fresh environment can import libraries, but sees no top level.
        if uses.values().all(|&open| open <= 0) {
            return !uses.is_empty();
        }
        let uses_it = |binder: ir::Span| uses.get(&binder.file).is_some_and(|&open| open > 0);
        for &module in &self.linker.own {
            let is_script = self.store.modules[module].name.is_none();
            let is_block = self.store.modules[module].is_block;
            for &global in &self.store.modules[module].variables {
                let binder = self
                    .linker
                    .variable(global)
                    .and_then(|variable| program[variable].binder);
                if !is_script && !binder.is_some_and(uses_it) {
                    continue;
                }
                self.visible.push(global);
                if (is_script && !is_block) || self.is_assignable(global) {
                    self.exposed.push(global);
                }
            }
        }
        true
    }
}

/// For each file with a reflective use, how many of them are not an `eval` in a fresh environment.
fn reflective_uses(program: &Program) -> FxHashMap<FileId, isize> {
    let primitive = |expr: ExprId| {
        if let Expr::Primitive(primitive) = program[expr] {
            Some(primitive)
        } else {
            None
        }
    };
    let is_eval = |primitive: Primitive| *primitive.meaning() == Meaning::Control(Control::Eval);
    let is_fresh_environment = |expr: ExprId| {
        let Expr::Call(parts) = program[expr] else {
            return false;
        };
        let maker = primitive(program[parts][0]).map(Primitive::name);
        matches!(
            maker,
            Some("environment" | "scheme-report-environment" | "null-environment")
        )
    };
    let mut uses = FxHashMap::default();
    for (id, expr) in program.exprs.iter() {
        let (user, change) = match *expr {
            Expr::Primitive(primitive) if is_reflective(primitive) => (id, 1),
            Expr::Call(parts) => match program[parts] {
                [operator, _, environment]
                    if primitive(operator).is_some_and(is_eval)
                        && is_fresh_environment(environment) =>
                {
                    (operator, -1)
                }
                _ => continue,
            },
            _ => continue,
        };
        *uses.entry(program.origins[user].span.file).or_default() += change;
    }
    uses
}
