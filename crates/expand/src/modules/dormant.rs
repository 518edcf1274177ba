//! The procedures of imported libraries are expanded only once some expanded code refers to them.
//!
//! One that nothing refers to cannot run, unless unknown code calls it; and all that such a call could
//! do to the rest is to change the library's state, which `boundary` allows for.

use ir::{Expr, ExprId, Id, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ModuleId;
use crate::body::{Item, Task};
use crate::definition::Value;
use crate::expander::Expander;
use crate::keyword::Keyword;

#[derive(Clone, Default)]
pub(crate) struct Dormant {
    /// The variables whose definitions wait among the macros' helpers.
    variables: FxHashSet<VarId>,
    /// How many of the program's expressions were searched for references.
    searched: usize,
    /// For each variable, whether one of those refers to it.
    used: Vec<bool>,
}

impl Dormant {
    pub fn contains(&self, variable: VarId) -> bool {
        self.variables.contains(&variable)
    }

    pub fn is_used(&self, variable: VarId) -> bool {
        self.used.get(variable.index()) == Some(&true)
    }
}

impl Expander<'_> {
    /// Whether the module is there only for what a root uses of it.
    pub(crate) fn is_only_imported(&self, module: ModuleId) -> bool {
        let module = &self.modules[module];
        module.name.is_some()
            && !self.caller.runs
            && !self.modules.roots.contains(&module.extent.file)
    }

    /// The variables among these items that have one definition, which makes a procedure.
    pub(super) fn sole_procedures(&mut self, items: &[Item]) -> FxHashSet<VarId> {
        let mut is_sole = FxHashMap::default();
        for item in items {
            let is_procedure = self.defines_procedure(item);
            for variable in item.task.defines() {
                is_sole
                    .entry(variable)
                    .and_modify(|is_sole| *is_sole = false)
                    .or_insert(is_procedure);
            }
        }
        is_sole
            .into_iter()
            .filter(|&(_, is_sole)| is_sole)
            .map(|(variable, _)| variable)
            .collect()
    }

    pub(crate) fn defines_procedure(&mut self, item: &Item) -> bool {
        match item.task {
            Task::Define {
                value: Value::Procedure(_),
                ..
            } => true,
            Task::Define {
                value: Value::Expression(Some(value)),
                ..
            } => {
                let keyword = self
                    .forms
                    .item(value, 0)
                    .and_then(|head| self.keyword_of(head, item.scope));
                matches!(
                    keyword,
                    Some(Keyword::Lambda | Keyword::CaseLambda | Keyword::MatchLambda)
                )
            }
            _ => false,
        }
    }

    pub(super) fn put_to_sleep(&mut self, variables: FxHashSet<VarId>) -> Vec<VarId> {
        let mut used: Vec<_> = variables
            .iter()
            .copied()
            .filter(|&variable| self.modules.dormant.is_used(variable))
            .collect();
        used.sort_unstable();
        self.modules.dormant.variables.extend(variables);
        used
    }

    /// Expands these procedures, and each other that any code refers to. Gives the definitions in
    /// `module` with their positions; the others can run before all else.
    pub(crate) fn awaken(
        &mut self,
        mut wanted: Vec<VarId>,
        module: Option<ModuleId>,
    ) -> Vec<(u32, ExprId)> {
        let mut own = Vec::new();
        loop {
            self.find_references(&mut wanted);
            if wanted.is_empty() {
                return own;
            }
            for variable in std::mem::take(&mut wanted) {
                if self.modules.dormant.variables.remove(&variable)
                    && let Some(item) = self.macros.helpers.remove(&variable)
                    && let Some(definition) = self.finish_top_level_item(&item)
                {
                    if Some(item.context.module) == module {
                        own.push((item.context.position, definition));
                    } else {
                        self.prelude.procedures.push(definition);
                    }
                }
            }
        }
    }

    fn find_references(&mut self, wanted: &mut Vec<VarId>) {
        let Dormant {
            variables,
            searched,
            used,
        } = &mut self.modules.dormant;
        used.resize(self.program.variables.len(), false);
        for expr in (std::mem::replace(searched, self.program.exprs.len())
            ..self.program.exprs.len())
            .map(ExprId::new)
        {
            let referred = match &self.program[expr] {
                Expr::Variable(variable) | Expr::Set { variable, .. } => {
                    std::slice::from_ref(variable)
                }
                Expr::Unknown(unknown) => &self.program[*unknown].mentions,
                _ => continue,
            };
            let is_new = |variable: &&VarId| !std::mem::replace(&mut used[variable.index()], true);
            wanted.extend(
                referred
                    .iter()
                    .filter(is_new)
                    .filter(|variable| variables.contains(variable)),
            );
        }
    }
}
