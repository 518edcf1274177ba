//! The order in which the parts of a program run.

use ir::{Expr, ExprId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Linker, Part};
use crate::form::deeper;
use crate::ids::{GlobalId, ItemId, ModuleId, Provider};
use crate::profile::Ways;
use crate::store::Store;

impl Linker {
    /// Adds the code of the latest parts to the program's forms.
    pub(super) fn put_in_order(&mut self, store: &mut Store, left_out: &[ItemId]) {
        let mut by_module = FxHashMap::<ModuleId, Vec<&Part>>::default();
        for part in &self.parts[self.ordered..] {
            by_module.entry(part.module).or_default().push(part);
        }
        let mut forms = self.prelude_forms(
            store,
            by_module.remove(&ModuleId::PRELUDE).unwrap_or_default(),
        );
        // A stand-in uses no other variable, so it can come before every module.
        forms.extend(&self.stand_ins);
        let mut order = Order {
            store,
            by_module: &by_module,
            seen: FxHashSet::default(),
            modules: Vec::new(),
        };
        self.modules.iter().for_each(|&module| order.visit(module));
        // The last module is the one that starts the others.
        let mut imported = order.modules.iter().rev().skip(1);
        self.image.program.has_loose_order |=
            imported.any(|module| self.may_run_out_of_turn(store, *module, &by_module[module]));
        let mut runs = Vec::new();
        for module in order.modules {
            let items = by_module[&module]
                .iter()
                .filter_map(|part| Some((part.item?, part.code()?)));
            let mut items: Vec<_> = items.filter(|(item, _)| !left_out.contains(item)).collect();
            // Scanning numbered the items of a module in the order in which they run.
            items.sort_by_key(|&(item, _)| item);
            runs.push((
                module,
                items.into_iter().map(|(_, code)| code).collect::<Vec<_>>(),
            ));
        }
        for (module, run) in runs {
            forms.extend(self.keep_earlier_values(store, module, &run));
            forms.extend(run);
        }
        self.image.program.forms.extend(forms);
    }

    /// Whether it can matter when a library runs.
    ///
    /// Chez Scheme waits until one of its variables is used, and so does an `autoload`. An import
    /// may also stand after other forms. No code can reach the library's own state before that, so
    /// the delay shows only if the library computes something, and uses another library.
    fn may_run_out_of_turn(&self, store: &Store, module: ModuleId, parts: &[&Part]) -> bool {
        let program = &self.image.program;
        let computes = |code: ExprId| match program[code] {
            Expr::Define { value, .. } => {
                !matches!(program[value], Expr::Lambda(_) | Expr::Constant(_))
            }
            _ => true,
        };
        let is_foreign =
            |global: GlobalId| ![module, ModuleId::PRELUDE].contains(&store.modules[global].module);
        let mut used = parts.iter().flat_map(|part| &part.body.globals);
        !store.modules[module].dialect.has(Ways::EAGER_IMPORTS)
            && parts.iter().filter_map(|part| part.code()).any(computes)
            && used.any(|used| is_foreign(used.global))
    }

    /// A procedure can be made before all else. Any other value comes after those that it uses.
    fn prelude_forms(&self, store: &Store, parts: Vec<&Part>) -> Vec<ExprId> {
        let program = &self.image.program;
        let is_procedure = |&code: &ExprId| matches!(program[code], Expr::Define { value, .. } if matches!(program[value], Expr::Lambda(_)));
        let defined = |part: &Part| {
            store.modules[part.item?]
                .item
                .task
                .defines()
                .first()?
                .global()
        };
        let mut waiting: FxHashMap<_, _> = parts
            .iter()
            .filter_map(|&part| Some((defined(part)?, part)))
            .collect();
        let mut forms = Vec::new();
        for global in parts.iter().filter_map(|part| defined(part)) {
            after_its_uses(global, &mut waiting, &mut forms);
        }
        forms.sort_by_key(|code| !is_procedure(code));
        forms
    }
}

fn after_its_uses(
    global: GlobalId,
    waiting: &mut FxHashMap<GlobalId, &Part>,
    forms: &mut Vec<ExprId>,
) {
    if let Some(part) = waiting.remove(&global) {
        for used in &part.body.globals {
            deeper(|| after_its_uses(used.global, waiting, forms));
        }
        forms.extend(part.code());
    }
}

/// Puts each module after those that it imports or uses.
struct Order<'a, 'b> {
    store: &'a Store<'b>,
    by_module: &'a FxHashMap<ModuleId, Vec<&'a Part>>,
    seen: FxHashSet<ModuleId>,
    modules: Vec<ModuleId>,
}

impl Order<'_, '_> {
    fn visit(&mut self, module: ModuleId) {
        let Some(parts) = self.by_module.get(&module) else {
            return;
        };
        // In a cycle of imports, the module at which it was entered comes last, as in Guile.
        if !self.seen.insert(module) {
            return;
        }
        for &provider in parts.iter().flat_map(|part| &part.body.effects.imports) {
            let imported = match provider {
                Provider::Module(module) | Provider::Everything(module) => Some(module),
                // One that is not open has no part in the program.
                Provider::File(file) => self.store.files[file].top,
                _ => None,
            };
            imported
                .into_iter()
                .for_each(|imported| deeper(|| self.visit(imported)));
        }
        // A module in between may have no part in the program, so the imports alone are not enough.
        for used in parts.iter().flat_map(|part| &part.body.globals) {
            let home = self.store.modules[used.global].module;
            if home != module {
                deeper(|| self.visit(home));
            }
        }
        self.modules.push(module);
    }
}
