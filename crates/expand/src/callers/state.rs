//! Allowing for the code of a module that is not in the program, and for unknown callers of it.
//!
//! Such code can affect the linked code only through the module's state. So that state is handed
//! to unknown code, and the module's procedures are not.

use rustc_hash::FxHashSet;

use super::Boundary;
use crate::body::is_inert;
use crate::ids::{GlobalId, ModuleId};
use crate::profile::Ways;
use crate::store::{Export, Global, Store, Target};
use crate::translate::{assignment_targets, plain_targets};

/// If more definitions than this name a variable, they are not read, and any may assign it.
const MAX_READ_USERS: usize = 24;

impl Boundary<'_, '_> {
    pub(super) fn open_state(&mut self) {
        let (linker, program) = (self.linker, &self.linker.image.program);
        let mut modules = FxHashSet::default();
        for &global in &linker.settled {
            let module = self.store.modules[global].module;
            let is_own = linker.own.contains(&module);
            let Some(variable) = linker.variable(global) else {
                continue;
            };
            // All the code of these modules that can run is in the program.
            if module == ModuleId::PRELUDE || (is_own && !linker.is_partial) {
                continue;
            }
            if modules.insert(module) {
                self.open_module(module);
            }
            // The missing code may run the assignment with any value.
            if program[variable].assigned {
                self.exposed.push(global);
                continue;
            }
            let value = program[variable].definition.map(|value| program[value]);
            // Nothing is known of such a value anyway.
            if matches!(value, Some(ir::Expr::Unknown(_))) {
                continue;
            }
            // Guile lets any importer assign it, and a constant is how a switch or a setting
            // starts.
            if matches!(value, Some(ir::Expr::Constant(_))) && self.is_assignable_export(global) {
                self.exposed.push(global);
                continue;
            }
            // An own form that a focus left out is a caller whose arguments matter.
            if is_own || !is_inert(program, variable) {
                self.visible.push(global);
            }
            let targets = targets_in_definitions(self.store, global);
            self.expose_targets(&targets);
        }
    }

    fn is_assignable_export(&self, global: GlobalId) -> bool {
        let Global { name, module, .. } = self.store.modules[global];
        let module = &self.store.modules[module];
        // An export clause may give it another name, so it is the inner names that are compared.
        let is_it = |export: &Export| self.store.forms.symbol(export.internal) == name;
        module.dialect.has(Ways::ASSIGNABLE_IMPORTS)
            && (module.exports_everything || module.exports.iter().any(is_it))
    }

    fn open_module(&mut self, module: ModuleId) {
        if self.store.modules[module].has_unseen_text {
            self.exposed.extend(&self.store.modules[module].variables);
        }
        let targets = self.store.modules[module].targets.clone();
        let targets =
            targets.unwrap_or_else(|| assignment_targets(self.store.lend(), module).into());
        self.expose_targets(&targets);
        self.store.modules[module].targets = Some(targets);
    }
}

/// What the plain definitions of its module may do to a variable. Only those that name it are read.
fn targets_in_definitions(store: &mut Store, global: GlobalId) -> Vec<Target> {
    let (module, is_procedure) = (
        store.modules[global].module,
        store.modules[global].is_procedure,
    );
    if let Some(known) = store.modules[module].plain_targets.get(&global) {
        return known.clone();
    }
    let file = store.modules[module].file;
    let outline = store.files[file].source.outline.clone();
    let mut numbers = Vec::new();
    // Only the top level of a file has plain definitions.
    if store.files[file].top == Some(module) {
        numbers = outline.pieces_with(store.modules[global].name.as_str());
    }
    numbers.retain(|&number| {
        let piece = &outline.pieces[number];
        let text = outline.slice(&piece.range);
        // Handing a procedure to a macro is not taken to assign it.
        piece.definition.is_some()
            && (!is_procedure || text.contains("set!") || text.contains("fluid-let"))
    });
    let targets = if numbers.len() > MAX_READ_USERS && !is_procedure {
        vec![Target {
            global,
            is_sure: false,
        }]
    } else {
        let pieces: Vec<_> = numbers
            .into_iter()
            .map(|number| store.files.piece(file, number))
            .collect();
        plain_targets(store.lend(), global, &pieces)
    };
    store.modules[module]
        .plain_targets
        .insert(global, targets.clone());
    targets
}
