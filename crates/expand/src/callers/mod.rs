//! Who can call: what code outside a program can see, and assign.
//!
//! That code is the importers of the roots, code that reaches variables by name, and the forms
//! that were not linked.

mod kind;
mod reflection;
mod state;

use ir::{Expr, FileId};

use crate::ids::{GlobalId, MacroId, ModuleId, Var};
use crate::index::BindingId;
use crate::link::{Horizon, Linker};
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::store::{Store, Target};
use crate::translate::macro_reach;

pub use kind::Kind;
pub(crate) use kind::kind_of;

/// What has been found open so far.
struct Boundary<'a, 'b> {
    linker: &'a Linker,
    store: &'a mut Store<'b>,
    /// The variables whose values outside code can see, and those that it can assign too.
    visible: Vec<GlobalId>,
    exposed: Vec<GlobalId>,
    /// The macros that outside code can use.
    macros: Vec<MacroId>,
}

/// What outside code may do with the variable behind a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Right {
    See,
    Assign,
}

/// Fills in the program's exported and exposed variables, and its entry points.
pub(crate) fn open_boundaries(
    linker: &mut Linker,
    store: &mut Store,
    roots: &[(FileId, Kind)],
    horizon: Horizon,
) {
    let mut boundary = Boundary {
        linker,
        store,
        visible: Vec::new(),
        exposed: Vec::new(),
        macros: Vec::new(),
    };
    let mut entry_points = Vec::new();
    for &(file, kind) in roots {
        entry_points.extend(boundary.open_file(file, kind));
    }
    boundary.open_macros();
    boundary.open_effects();
    let reflects = boundary.open_to_reflection();
    let has_unresolved = linker
        .parts
        .iter()
        .any(|part| part.body.effects.has_unresolved);
    // Each of these is code that can call an imported library without our seeing it.
    if horizon == Horizon::SomeBeyond || reflects || has_unresolved {
        boundary.open_state();
    }
    let Boundary {
        visible, exposed, ..
    } = boundary;
    // A variable that no code uses or defines has nothing to show.
    let in_program = |globals: Vec<GlobalId>| {
        let mut variables: Vec<_> = globals
            .into_iter()
            .filter_map(|global| linker.variable(global))
            .collect();

        variables.sort_unstable();
        variables.dedup();
        variables
    };
    let exported = in_program(visible.into_iter().chain(exposed.iter().copied()).collect());
    let (exposed, entry_points) = (in_program(exposed), in_program(entry_points));
    let program = &mut linker.image.program;
    exposed
        .into_iter()
        .for_each(|variable| program.expose(variable));
    (program.exported, program.entry_points) = (exported, entry_points);
}

impl Boundary<'_, '_> {
    /// Gives the entry points of a program.
    fn open_file(&mut self, file: FileId, kind: Kind) -> Vec<GlobalId> {
        let top = self.store.open(file);
        for module in self.store.modules.of_file(top) {
            // A script exports too, from whatever module loads it.
            self.open_exports(module);
        }
        let module = &self.store.modules[top];
        if kind == Kind::Program {
            let program = &self.linker.image.program;
            let is_procedure = |&global: &GlobalId| {
                let value = self.linker.definition(global);
                value.is_some_and(|value| kind::makes_procedure(program, value))
            };
            return module
                .variables
                .iter()
                .copied()
                .filter(is_procedure)
                .collect();
        }
        // Whoever loads a file of definitions shares its top level.
        if module.name.is_none() {
            self.visible.extend(&module.variables);
            self.open_scope(module.scope, Right::Assign);
        }
        Vec::new()
    }

    fn open_exports(&mut self, id: ModuleId) {
        let module = &self.store.modules[id];
        let right = if module.dialect.has(Ways::ASSIGNABLE_IMPORTS) {
            Right::Assign
        } else {
            Right::See
        };
        let exports = module.exports.clone();
        if module.exports_everything {
            self.open_scope(module.scope, right);
        }
        for export in exports {
            let binding = self.store.final_binding(export.internal, export.scope);
            self.open_binding(binding, right);
        }
    }

    fn open_scope(&mut self, scope: crate::ids::ScopeId, right: Right) {
        for (_, binding) in self.store.scopes.contents(scope) {
            self.open_binding(binding, right);
        }
    }

    fn open_binding(&mut self, binding: BindingId, right: Right) {
        match self.store.scopes[binding].denotation {
            Denotation::Variable(Var::Global(global)) => {
                self.visible.push(global);
                // Whoever has a record type can define a subtype, which calls its protocol.
                let record = self.store.modules[global].record.as_ref();
                self.visible
                    .extend(record.and_then(|record| record.maker?.global()));
                if right == Right::Assign && self.is_assignable(global) {
                    self.exposed.push(global);
                }
            }
            Denotation::Macro(id) => self.macros.push(id),
            Denotation::Interface(scope) => self.open_scope(scope, right),
            _ => {}
        }
    }

    /// The users of a macro can reach all that its text names.
    fn open_macros(&mut self) {
        let (variables, targets) = macro_reach(self.store.lend(), std::mem::take(&mut self.macros));
        self.visible.extend(variables);
        self.expose_targets(&targets);
    }

    /// What the parts themselves say: of transformers that run their code, and of unseen text.
    fn open_effects(&mut self) {
        for part in &self.linker.parts {
            let effects = &part.body.effects;
            // What a library's transformers use is that library's affair, and `open_state` covers
            // it.
            let is_own = |global: &&GlobalId| {
                self.linker
                    .own
                    .contains(&self.store.modules[**global].module)
            };
            self.visible.extend(effects.visible.iter().filter(is_own));
            self.exposed.extend(&effects.exposed);
            if effects.has_unseen_text {
                self.exposed
                    .extend(&self.store.modules[part.module].variables);
            }
        }
        // The system's own code uses the standard names too, and calls what is assigned to them.
        self.visible.extend(
            self.linker
                .assigned_standard
                .iter()
                .map(|&(_, global)| global),
        );
    }

    /// Whether code in other files that can name a variable is taken to assign it.
    fn is_assignable(&self, global: GlobalId) -> bool {
        let module = self.store.modules[global].module;
        !self.store.modules[module].is_block && !self.is_procedure_definition(global)
    }

    /// Systems compile such a definition into its callers, so outside code is taken not to assign
    /// it. A parameter is there to be given other values with no assignment.
    fn is_procedure_definition(&self, global: GlobalId) -> bool {
        let (known, program) = (&self.store.modules[global], &self.linker.image.program);
        let value = self.linker.definition(global);
        known.record.is_some()
            || known.is_generic
            || value.is_some_and(|value| matches!(program[value], Expr::Lambda(_)))
            || value.is_some_and(|value| kind::makes_parameter(program, value))
    }

    fn expose_targets(&mut self, targets: &[Target]) {
        for &Target { global, is_sure } in targets {
            if is_sure || !self.is_procedure_definition(global) {
                self.exposed.push(global);
            }
        }
    }
}
