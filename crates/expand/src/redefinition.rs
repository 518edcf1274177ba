//! A top-level definition of a name that was standard or imported. A procedure that uses the name may run
//! before the definition does, and then sees the earlier value.

use ir::{Expr, ExprId, Origin, Program, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::expander::Expander;
use crate::modules::ModuleId;
use crate::scope::Denotation;

impl Expander<'_> {
    /// The definitions that give such variables their earlier values, where those can be seen.
    pub(crate) fn keep_earlier_values(
        &mut self,
        module: ModuleId,
        forms: &[ExprId],
    ) -> Vec<ExprId> {
        let redefinitions = std::mem::take(&mut self.modules[module].redefinitions);
        let early = used_early(
            &self.program,
            forms,
            redefinitions
                .iter()
                .map(|&(variable, _)| variable)
                .collect(),
        );
        (redefinitions.into_iter())
            .filter(|(variable, _)| early.contains(variable))
            .filter_map(|(variable, earlier)| {
                let value = match self.denotation(earlier) {
                    Denotation::Standard(row) => self.standard_reference(row, Origin::STANDARD),
                    Denotation::Variable(earlier) => {
                        self.program.add(Expr::Variable(earlier), Origin::STANDARD)
                    }
                    _ => return None,
                };
                Some(
                    self.program
                        .add(Expr::Define { variable, value }, Origin::STANDARD),
                )
            })
            .collect()
    }
}

/// Those of the `undefined` variables that code which runs before their definitions can reach.
fn used_early(
    program: &Program,
    forms: &[ExprId],
    mut undefined: FxHashSet<VarId>,
) -> FxHashSet<VarId> {
    let (mut early, mut reached) = (FxHashSet::default(), FxHashSet::default());
    // The values that hold code which has had no chance to run.
    let mut dormant = FxHashMap::<VarId, Vec<ExprId>>::default();
    let (mut waiting, mut forms) = (Vec::new(), forms.iter().rev().copied().collect::<Vec<_>>());
    while let Some(form) = forms.pop().filter(|_| !undefined.is_empty()) {
        match program[form] {
            Expr::Sequence(parts) => forms.extend(program[parts].iter().rev()),
            Expr::Define { variable, value } if program.is_atomic(value) => {
                let keeper = if reached.contains(&variable) {
                    &mut waiting
                } else {
                    dormant.entry(variable).or_default()
                };
                keeper.push(value);
            }
            _ => {
                waiting.push(form);
                while let Some(expr) = waiting.pop() {
                    let used = match &program[expr] {
                        Expr::Variable(variable) => std::slice::from_ref(variable),
                        Expr::Unknown(unknown) => &program[*unknown].mentions,
                        _ => &[],
                    };
                    for &variable in used.iter().filter(|&&variable| reached.insert(variable)) {
                        early.extend(undefined.contains(&variable).then_some(variable));
                        waiting.extend(dormant.remove(&variable).unwrap_or_default());
                    }
                    program.each_child(expr, |child| waiting.push(child));
                }
            }
        }
        if let Expr::Define { variable, .. } = program[form] {
            undefined.remove(&variable);
        }
    }
    early
}
