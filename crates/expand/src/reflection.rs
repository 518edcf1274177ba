//! Code that reaches variables by name: `eval`, `load` of a computed path, `current-module`.

use ir::{Expr, ExprId, FileId, Program};
use rustc_hash::FxHashMap;
use standard::{Control, Meaning, Primitive};

use crate::expander::Expander;
use crate::modules::ModuleId;
use crate::unknown::Mentions;

impl Expander<'_> {
    /// Opens what such code can reach: the top level of every script, and that of a library which uses it
    /// itself. Says whether there is any, in which case it can also import and call any library.
    pub(crate) fn open_to_reflection(&mut self, own: &[ModuleId], visible: &mut Mentions) -> bool {
        let uses = reflective_uses(&self.program);
        let reaches_top_level = uses.values().any(|&open| open > 0);
        for &module in own
            .iter()
            .filter(|&&module| module != ModuleId::PRELUDE && reaches_top_level)
        {
            let is_script = self.modules[module].name.is_none();
            for variable in self.modules[module].variables.clone() {
                let uses_it =
                    |binder: ir::Span| uses.get(&binder.file).is_some_and(|&open| open > 0);
                if !is_script && !self.program[variable].binder.is_some_and(uses_it) {
                    continue;
                }
                visible.variables.push(variable);
                // A library's procedure definitions are constants, which systems compile into their callers.
                if is_script || !self.is_procedure_definition(variable) {
                    self.program.expose(variable);
                }
            }
        }
        !uses.is_empty()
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
            Expr::Primitive(primitive)
                if is_eval(primitive) || *primitive.meaning() == Meaning::Reflective =>
            {
                (id, 1)
            }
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
