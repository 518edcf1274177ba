//! Who can call: what code outside the program can see, and assign.

use ir::{Cause, Datum, Expr, ExprId, FileId, Home, Program, Role, VarId};
use rustc_hash::FxHashSet;

use crate::expander::{Context, Expander};
use crate::keyword::Keyword;
use crate::macros::MacroId;
use crate::modules::{Module, ModuleId};
use crate::scope::Denotation;
use crate::unknown::Mentions;
use crate::{BindingId, Dialect, Kind};

impl Expander<'_> {
    /// Fills in the program's exported and exposed variables and entry points. Gives the first root's kind.
    pub(crate) fn open_boundaries(&mut self, roots: &[FileId]) -> Kind {
        let mut visible = Mentions::default();
        let kinds: Vec<_> = roots.iter().map(|&file| self.open_file(file, &mut visible)).collect();
        // Unknown code can import any library. In one with no state, that changes nothing for known callers.
        let has_unknown_importers = kinds[0] != Kind::Program || self.modules.has_unresolved;
        for id in self.modules.all.ids() {
            let module = &self.modules[id];
            if module.is_porous {
                module.variables.iter().for_each(|&variable| self.program.expose(variable));
            }
            if module.name.is_some() && has_unknown_importers && !is_stateless(&self.program, module) {
                self.open_exports(id, &mut visible);
            }
        }
        self.in_context(Context::new(ModuleId::PRELUDE), |this| this.close_mentions(&mut visible));
        visible.macros.iter().for_each(|&id| self.expose_assignable(id));
        visible.variables.append(&mut self.macros.used_by_transformers);
        visible.variables.append(&mut self.program.exported);
        visible.variables.extend(&self.program.exposed);
        visible.tidy();
        // What a transformer or a guess binds is in no scope of the program.
        let top_level: FxHashSet<_> =
            self.modules.all.iter().flat_map(|(_, module)| &module.variables).collect();
        visible.variables.retain(|variable| top_level.contains(variable));
        self.program.exported = visible.variables;
        self.program.exposed.sort_unstable();
        self.program.exposed.dedup();
        kinds[0]
    }

    fn open_file(&mut self, file: FileId, visible: &mut Mentions) -> Kind {
        let Some(&Some(top)) = self.modules.tops.get(&file) else { return Kind::Definitions };
        let in_file = |module: &Module| module.extent.file == file && module.name.is_some();
        let libraries: Vec<_> =
            self.modules.all.iter().filter(|(_, module)| in_file(module)).map(|(id, _)| id).collect();
        libraries.iter().for_each(|&library| self.open_exports(library, visible));
        let module = &self.modules[top];
        if module.name.is_some() {
            return Kind::Library;
        }
        let is_module =
            module.dialect == Dialect::Other && (module.exports_everything || !module.exports.is_empty());
        if !is_module && self.is_program(top, file) {
            let is_procedure = |&variable: &VarId| {
                self.program[variable].definition.is_some_and(|value| makes_procedure(&self.program, value))
            };
            let procedures: Vec<_> = module.variables.iter().copied().filter(is_procedure).collect();
            self.program.entry_points.extend(procedures);
            return Kind::Program;
        }
        visible.variables.extend(&module.variables);
        for (_, binding) in self.scopes.contents(module.scope) {
            self.open_binding(binding, true, visible);
        }
        if libraries.is_empty() { Kind::Definitions } else { Kind::Library }
    }

    fn open_exports(&mut self, id: ModuleId, visible: &mut Mentions) {
        let module = &self.modules[id];
        let everything =
            if module.exports_everything { self.scopes.contents(module.scope) } else { Vec::new() };
        // Guile lets an importer assign what it imports.
        let is_assignable = matches!(module.dialect, Dialect::Guile | Dialect::Other);
        for export in module.exports.clone() {
            if let Some(binding) = self.binding_of(export.internal, export.scope) {
                self.open_binding(binding, is_assignable, visible);
            }
        }
        everything.into_iter().for_each(|(_, binding)| self.open_binding(binding, is_assignable, visible));
    }

    fn open_binding(&mut self, binding: BindingId, is_assignable: bool, visible: &mut Mentions) {
        match self.denotation(binding) {
            Denotation::Variable(variable) => {
                visible.variables.push(variable);
                visible.variables.extend(self.records.get(&variable).and_then(|record| record.maker));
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

    fn is_procedure_definition(&self, variable: VarId) -> bool {
        self.records.contains_key(&variable)
            || self.generics.contains(&variable)
            || self.program[variable]
                .definition
                .is_some_and(|value| matches!(self.program[value], Expr::Lambda(_)))
    }

    /// Exposes the variables that a macro's template may assign: by `set!`, or by handing them to a
    /// macro that might.
    fn expose_assignable(&mut self, id: MacroId) {
        let Some((source, scope)) = self.macros.source(id) else { return };
        for form in self.forms.descendants(source) {
            let Some((_, head)) = self.head(form, scope) else { continue };
            let (targets, is_sure) = match self.denotation(head) {
                Denotation::Keyword(Keyword::Set) => (Vec::from_iter(self.forms.item(form, 1)), true),
                Denotation::Keyword(Keyword::FluidLet) => {
                    let clauses =
                        self.forms.item(form, 1).into_iter().flat_map(|list| self.forms.children(list));
                    (clauses.filter_map(|clause| self.forms.item(clause, 0)).collect(), true)
                }
                Denotation::Keyword(_) | Denotation::Variable(_) | Denotation::Standard(_) => continue,
                _ => (self.forms.children(form).skip(1).collect(), false),
            };
            for target in targets {
                if let Some(Denotation::Variable(variable)) =
                    self.binding_of(target, scope).map(|binding| self.denotation(binding))
                    && self.program[variable].home == Home::TopLevel
                    && (is_sure || !self.is_procedure_definition(variable))
                {
                    self.program.expose(variable);
                }
            }
        }
    }

    /// Whether a top-level expression uses a procedure of the file's own.
    fn is_program(&self, top: ModuleId, file: FileId) -> bool {
        let (program, module) = (&self.program, &self.modules[top]);
        let own: FxHashSet<_> = module.variables.iter().copied().collect();
        let is_own = |variable: VarId| {
            own.contains(&variable) || program[variable].binder.is_some_and(|binder| binder.file == file)
        };
        let is_own_procedure = |variable: VarId| {
            is_own(variable)
                && program[variable].definition.is_some_and(|value| matches!(program[value], Expr::Lambda(_)))
        };
        // An assignment only sets a file up, and so may an unknown form that is broken or defines.
        let mut waiting: Vec<_> = module.expressions.clone();
        while let Some(expr) = waiting.pop() {
            match program[expr] {
                Expr::Variable(variable) if is_own_procedure(variable) => return true,
                Expr::Call(parts) if matches!(program[program[parts][0]], Expr::Variable(operator) if is_own(operator)) =>
                {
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

/// Whether its top level has only procedures, constants and record types, none of them assigned.
fn is_stateless(program: &Program, module: &Module) -> bool {
    let is_inert = |variable: VarId| {
        !program[variable].assigned
            && program[variable].definition.is_some_and(|value| match program[value] {
                Expr::Lambda(_) | Expr::Primitive(_) | Expr::Variable(_) => true,
                Expr::Constant(datum) => !matches!(program[datum], Datum::List { .. } | Datum::Vector(_)),
                Expr::Call(parts) => {
                    matches!(program[program[parts][0]], Expr::Primitive(row) if row.key() == "%record-type")
                }
                _ => false,
            })
    };
    module.expressions.is_empty() && module.variables.iter().all(|&variable| is_inert(variable))
}
