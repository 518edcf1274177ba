//! A top-level definition of a name that was standard or imported. A procedure that uses the name
//! may run before the definition does, and then sees the earlier value.

use ir::{Expr, ExprId, Origin, Program, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::{Meaning, Primitive};

use super::{Linker, Wanted};
use crate::ids::{GlobalId, ItemId, ModuleId, Var};
use crate::scope::Denotation;
use crate::store::Store;

#[derive(Clone, Copy)]
pub(super) struct Redefinition {
    global: GlobalId,
    earlier: Earlier,
}

#[derive(Clone, Copy)]
enum Earlier {
    Standard(Primitive),
    Imported(GlobalId),
}

impl Linker {
    pub(super) fn note_redefinitions(&mut self, store: &mut Store, item: ItemId) {
        for global in store.modules[item]
            .item
            .task
            .defines()
            .into_iter()
            .filter_map(Var::global)
        {
            let is_first = store.modules[global].definitions.first() == Some(&item);
            let (Some(binding), true) = (store.modules[global].binding, is_first) else {
                continue;
            };
            let earlier = match store
                .earlier_meaning(binding)
                .map(|earlier| store.scopes[earlier].denotation)
            {
                Some(Denotation::Standard(row)) => Earlier::Standard(row),
                Some(Denotation::Variable(Var::Global(imported))) => Earlier::Imported(imported),
                _ => continue,
            };
            self.wanted
                .extend(earlier.holder(store).map(|global| Wanted {
                    global,
                    is_called: false,
                }));
            self.redefinitions.push(Redefinition { global, earlier });
        }
    }

    /// The definitions that give such variables their earlier values, where those can be seen.
    pub(super) fn keep_earlier_values(
        &mut self,
        store: &mut Store,
        module: ModuleId,
        forms: &[ExprId],
    ) -> Vec<ExprId> {
        let is_here =
            |redefinition: &mut Redefinition| store.modules[redefinition.global].module == module;
        let redefinitions: Vec<_> = self.redefinitions.extract_if(.., is_here).collect();
        let variables: Vec<_> = redefinitions
            .iter()
            .map(|redefinition| self.name(store, redefinition.global))
            .collect();
        let early = used_early(
            &self.image.program,
            forms,
            variables.iter().copied().collect(),
        );
        let mut definitions = Vec::new();
        for (Redefinition { earlier, .. }, variable) in redefinitions.into_iter().zip(variables) {
            if early.contains(&variable) {
                let value = self.earlier_value(store, earlier);
                let value = self.image.program.add(value, Origin::STANDARD);
                definitions.push(
                    self.image
                        .program
                        .add(Expr::Define { variable, value }, Origin::STANDARD),
                );
            }
        }
        definitions
    }

    fn earlier_value(&mut self, store: &mut Store, earlier: Earlier) -> Expr {
        match earlier {
            Earlier::Imported(global) => Expr::Variable(self.name(store, global)),
            Earlier::Standard(row) => {
                let provided = earlier.holder(store).map(|global| self.name(store, global));
                self.standing_for(row)
                    .or(provided)
                    .map_or(Expr::Primitive(row), Expr::Variable)
            }
        }
    }
}

impl Earlier {
    /// The variable that has the value, unless the machine itself provides it.
    fn holder(self, store: &mut Store) -> Option<GlobalId> {
        match self {
            Earlier::Standard(row) => {
                (*row.meaning() == Meaning::Scheme).then(|| store.modules.provided(row))
            }
            Earlier::Imported(global) => Some(global),
        }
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
    while !undefined.is_empty()
        && let Some(form) = forms.pop()
    {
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
