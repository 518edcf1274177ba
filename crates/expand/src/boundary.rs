//! Who can call: what code outside the program can see, and assign.

use ir::{Cause, Datum, Expr, ExprId, FileId, Home, Program, Role, VarId};
use rustc_hash::FxHashSet;

use crate::expander::{Context, Expander};
use crate::form::{Form, Items};
use crate::keyword::Keyword;
use crate::modules::{Module, ModuleId};
use crate::scope::{Denotation, ScopeId};
use crate::unknown::Mentions;
use crate::{BindingId, Dialect, Kind};

/// A top-level variable that some text may assign.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    variable: VarId,
    /// Whether it is by `set!` or `fluid-let`, and not just handed to a macro.
    is_sure: bool,
}

impl Expander<'_> {
    /// Fills in the program's exported and exposed variables and entry points. Gives the root's kind.
    pub(crate) fn open_boundaries(&mut self) -> Kind {
        let (mut visible, roots) = (Mentions::default(), self.modules.roots.clone());
        let (imported, own): (Vec<_>, Vec<_>) = self
            .modules
            .all
            .ids()
            .partition(|&id| self.is_only_imported(id));
        let own_variables: Vec<_> = own
            .iter()
            .flat_map(|&id| &self.modules[id].variables)
            .copied()
            .collect();
        self.awaken(own_variables.clone(), None);
        let kinds: Vec<_> = roots
            .iter()
            .map(|&file| self.open_file(file, &mut visible))
            .collect();
        self.in_context(Context::new(ModuleId::PRELUDE), |this| {
            this.close_mentions(&mut visible)
        });
        for (source, scope) in visible
            .macros
            .iter()
            .filter_map(|&id| self.macros.source(id))
            .collect::<Vec<_>>()
        {
            let targets = self.assignment_targets(source, scope, true);
            self.expose_targets(&targets);
        }
        let own_variables: FxHashSet<_> = own_variables.into_iter().collect();
        let helpers = std::mem::take(&mut self.macros.used_by_transformers);
        visible.variables.extend(
            helpers
                .into_iter()
                .filter(|variable| own_variables.contains(variable)),
        );
        // The system's own code uses the standard names too, and calls what is assigned to them.
        visible.variables.extend(self.prelude.assigned_variables());
        self.awaken(visible.variables.clone(), None);

        for &id in own.iter().filter(|&&id| id != ModuleId::PRELUDE) {
            self.program.own_files.extend(
                self.modules[id]
                    .loaded
                    .iter()
                    .chain([&self.modules[id].extent.file]),
            );
        }
        self.program.own_files.sort_unstable();
        let reflects = self.open_to_reflection(&own, &mut visible);
        if kinds[0] != Kind::Program || self.modules.has_unresolved || reflects {
            imported
                .iter()
                .for_each(|&library| self.open_state(library, &mut visible));
        }
        for (_, module) in self
            .modules
            .all
            .iter()
            .filter(|(_, module)| module.is_porous)
        {
            module
                .variables
                .iter()
                .for_each(|&variable| self.program.expose(variable));
        }
        let dormant = &self.modules.dormant;
        self.program
            .exposed
            .retain(|&variable| !dormant.contains(variable));
        self.program.exposed.sort_unstable();
        self.program.exposed.dedup();
        visible.variables.extend(&self.program.exposed);
        visible
            .variables
            .retain(|&variable| self.program[variable].home == Home::TopLevel);
        visible.tidy();
        self.program.exported = visible.variables;
        kinds[0]
    }

    /// Allows for unknown callers of an imported library. They can affect the known ones only through its
    /// state, so that is handed to unknown code, and its procedures are not.
    fn open_state(&mut self, library: ModuleId, visible: &mut Mentions) {
        self.expose_targets(&self.modules[library].assignable.clone());
        for variable in self.modules[library].variables.clone() {
            if self.program[variable].assigned {
                self.program.expose(variable);
            } else if self.modules.dormant.is_used(variable) && !is_inert(&self.program, variable) {
                visible.variables.push(variable);
            }
        }
    }

    fn open_file(&mut self, file: FileId, visible: &mut Mentions) -> Kind {
        let Some(&Some(top)) = self.modules.tops.get(&file) else {
            return Kind::Definitions;
        };
        let in_file = |module: &Module| module.extent.file == file && module.name.is_some();
        let libraries: Vec<_> = self
            .modules
            .all
            .iter()
            .filter(|(_, module)| in_file(module))
            .map(|(id, _)| id)
            .collect();
        libraries
            .iter()
            .for_each(|&library| self.open_exports(library, visible));
        let module = &self.modules[top];
        if module.name.is_some() {
            return Kind::Library;
        }
        let is_module = module.dialect == Dialect::Other
            && (module.exports_everything || !module.exports.is_empty());
        if !is_module && self.is_program(top, file) {
            let is_procedure = |&variable: &VarId| {
                self.program[variable]
                    .definition
                    .is_some_and(|value| makes_procedure(&self.program, value))
            };
            let procedures: Vec<_> = module
                .variables
                .iter()
                .copied()
                .filter(is_procedure)
                .collect();
            self.program.entry_points.extend(procedures);
            return Kind::Program;
        }
        visible.variables.extend(&module.variables);
        for (_, binding) in self.scopes.contents(module.scope) {
            self.open_binding(binding, true, visible);
        }
        if libraries.is_empty() {
            Kind::Definitions
        } else {
            Kind::Library
        }
    }

    fn open_exports(&mut self, id: ModuleId, visible: &mut Mentions) {
        let module = &self.modules[id];
        let everything = if module.exports_everything {
            self.scopes.contents(module.scope)
        } else {
            Vec::new()
        };
        // Guile lets an importer assign what it imports.
        let is_assignable = matches!(module.dialect, Dialect::Guile | Dialect::Other);
        for export in module.exports.clone() {
            if let Some(binding) = self.binding_of(export.internal, export.scope) {
                self.open_binding(binding, is_assignable, visible);
            }
        }
        everything
            .into_iter()
            .for_each(|(_, binding)| self.open_binding(binding, is_assignable, visible));
    }

    fn open_binding(&mut self, binding: BindingId, is_assignable: bool, visible: &mut Mentions) {
        match self.denotation(binding) {
            Denotation::Variable(variable) => {
                visible.variables.push(variable);
                visible
                    .variables
                    .extend(self.records.get(&variable).and_then(|record| record.maker));
                if is_assignable && !self.is_procedure_definition(variable) {
                    self.program.expose(variable);
                }
            }
            Denotation::Macro(id) => visible.macros.push(id),
            Denotation::Interface(scope) => {
                for (_, inner) in self.scopes.contents(scope) {
                    self.open_binding(inner, is_assignable, visible);
                }
            }
            _ => {}
        }
    }

    pub(crate) fn is_procedure_definition(&self, variable: VarId) -> bool {
        self.modules.dormant.contains(variable)
            || self.records.contains_key(&variable)
            || self.generics.contains(&variable)
            || self.program[variable]
                .definition
                .is_some_and(|value| matches!(self.program[value], Expr::Lambda(_)))
    }

    fn expose_targets(&mut self, targets: &[Target]) {
        for &Target { variable, is_sure } in targets {
            if is_sure || !self.is_procedure_definition(variable) {
                self.program.expose(variable);
            }
        }
    }

    /// The variables that text may assign: by `set!`, or by handing them to a macro that might. In a
    /// template, a head that nothing binds may be a pattern variable, and so any macro.
    pub(crate) fn assignment_targets(
        &mut self,
        source: Form,
        scope: ScopeId,
        is_template: bool,
    ) -> Vec<Target> {
        let mut targets = Vec::new();
        for form in self.forms.descendants(source) {
            let Some((_, head)) = self.head(form, scope) else {
                continue;
            };
            let (names, is_sure): (Items, _) = match self.denotation(head) {
                Denotation::Keyword(Keyword::Set) => {
                    (self.forms.item(form, 1).into_iter().collect(), true)
                }
                Denotation::Keyword(Keyword::FluidLet) => {
                    let clauses = self
                        .forms
                        .item(form, 1)
                        .into_iter()
                        .flat_map(|list| self.forms.children(list));
                    (
                        clauses
                            .filter_map(|clause| self.forms.item(clause, 0))
                            .collect(),
                        true,
                    )
                }
                Denotation::Keyword(_)
                | Denotation::Variable(_)
                | Denotation::Standard(_)
                | Denotation::Native => continue,
                Denotation::Unbound if !is_template => continue,
                _ => (self.forms.children(form).skip(1).collect(), false),
            };
            for name in names {
                if let Some(Denotation::Variable(variable)) = self
                    .binding_of(name, scope)
                    .map(|binding| self.denotation(binding))
                    && self.program[variable].home == Home::TopLevel
                {
                    targets.push(Target { variable, is_sure });
                }
            }
        }
        targets
    }

    /// Whether a top-level expression uses a procedure of the file's own.
    fn is_program(&self, top: ModuleId, file: FileId) -> bool {
        let (program, module) = (&self.program, &self.modules[top]);
        let own: FxHashSet<_> = module.variables.iter().copied().collect();
        let is_own = |variable: VarId| {
            own.contains(&variable)
                || program[variable]
                    .binder
                    .is_some_and(|binder| binder.file == file)
        };
        let is_own_procedure = |variable: VarId| {
            is_own(variable)
                && program[variable]
                    .definition
                    .is_some_and(|value| matches!(program[value], Expr::Lambda(_)))
        };
        // An assignment only sets a file up, and so may an unknown form that is broken or defines.
        let mut waiting: Vec<_> = module.expressions.clone();
        while let Some(expr) = waiting.pop() {
            match program[expr] {
                Expr::Variable(variable) if is_own_procedure(variable) => return true,
                Expr::Call(parts) if mentions_any(program, program[parts][0], is_own) => {
                    return true;
                }
                Expr::Lambda(lambda) if program[lambda].role == Role::Written => return true,
                Expr::Set { value, .. } if program.is_atomic(value) => {}
                Expr::Unknown(unknown) => {
                    let is_use = matches!(program[unknown].cause, Cause::Form(head) if !head.as_str().contains("def") && head.as_str() != "cond-expand");
                    waiting.extend(program[unknown].guess.filter(|_| is_use));
                }
                _ => program.each_child(expr, |child| waiting.push(child)),
            }
        }
        false
    }
}

/// Whether an operator is a wanted variable, or a call that takes one, as in `((cdr (assq key table)))`.
fn mentions_any(program: &Program, operator: ExprId, is_wanted: impl Fn(VarId) -> bool) -> bool {
    let mut waiting = vec![operator];
    while let Some(expr) = waiting.pop() {
        match program[expr] {
            Expr::Variable(variable) if is_wanted(variable) => return true,
            Expr::Call(parts) => waiting.extend(&program[parts]),
            _ => {}
        }
    }
    false
}

fn makes_procedure(program: &Program, mut value: ExprId) -> bool {
    loop {
        value = match program[value] {
            Expr::Lambda(lambda) => return program[lambda].role != Role::Record,
            Expr::Let { body, .. } | Expr::Letrec { body, .. } => body,
            Expr::Sequence(parts) => program[parts][program[parts].len() - 1],
            Expr::Variable(variable) if program[variable].home != Home::TopLevel => {
                return program.procedure_in(variable).is_some();
            }
            _ => return false,
        }
    }
}

/// Whether a variable's value holds no state of its own.
pub(crate) fn is_inert(program: &Program, variable: VarId) -> bool {
    program[variable].definition.is_some_and(|value| match program[value] {
        Expr::Lambda(_) | Expr::Primitive(_) => true,
        Expr::Variable(other) => program[other].home == Home::TopLevel,
        Expr::Constant(datum) => !matches!(program[datum], Datum::List { .. } | Datum::Vector(_)),
        Expr::Call(parts) => {
            matches!(program[program[parts][0]], Expr::Primitive(row) if row.key() == "%record-type")
        }
        _ => false,
    })
}
