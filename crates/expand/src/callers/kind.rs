//! Whether a file is a program, which nothing else calls.

use ir::{Cause, Expr, ExprId, FileId, Home, Program, Role, VarId};
use rustc_hash::FxHashSet;

use crate::ids::{ItemId, ModuleId};
use crate::link::{Linker, Part};
use crate::profile::Ways;
use crate::store::{Store, Task};

/// Who can call the root's procedures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It is closed: a top-level expression uses one of its own procedures.
    Program,
    /// It declares a library, whose exports have unknown callers.
    Library,
    /// Neither: it exports everything, and outside code may assign its variables.
    Definitions,
}

/// The kind of a root, all of whose own items are linked.
pub(crate) fn kind_of(linker: &mut Linker, store: &mut Store, file: FileId) -> Kind {
    let top = store.open(file);
    let module = &store.modules[top];
    if module.name.is_some() {
        return Kind::Library;
    }
    let is_module = module.dialect.has(Ways::SYMBOLIC_MODULES)
        && (module.exports_everything || !module.exports.is_empty());
    let number = linker.number(store, file);
    let has_unseen_loader = store.files[file].surroundings.has_unseen_loader;
    if !is_module && !has_unseen_loader && is_program(linker, store, top, number) {
        Kind::Program
    } else if store.modules.of_file(top).len() > 1 {
        Kind::Library
    } else {
        Kind::Definitions
    }
}

/// Whether a top-level expression uses a procedure of the file's own.
fn is_program(linker: &Linker, store: &Store, top: ModuleId, file: FileId) -> bool {
    let program = &linker.image.program;
    let variables = store.modules[top].variables.iter();
    let own: FxHashSet<_> = variables
        .filter_map(|&global| linker.variable(global))
        .collect();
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
    let is_expression = |item: ItemId| matches!(store.modules[item].item.task, Task::Expression(_));
    let expressions = linker
        .parts
        .iter()
        .filter(|part| part.module == top && part.item.is_some_and(is_expression));
    // An assignment only sets a file up, and so may an unknown form that is broken or defines.
    let mut waiting: Vec<_> = expressions.filter_map(Part::code).collect();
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
                if is_use {
                    waiting.extend(program[unknown].guess);
                }
            }
            _ => program.each_child(expr, |child| waiting.push(child)),
        }
    }
    false
}

/// Whether an operator is a wanted variable, or a call that takes one, as in `((cdr (assq key
/// table)))`.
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

pub(super) fn makes_procedure(program: &Program, mut value: ExprId) -> bool {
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

/// Whether an expression calls the standard `make-parameter`.
pub(super) fn makes_parameter(program: &Program, value: ExprId) -> bool {
    let Expr::Call(parts) = program[value] else {
        return false;
    };
    let Expr::Variable(operator) = program[program[parts][0]] else {
        return false;
    };
    // The prelude's variables have no place in any file.
    program[operator].binder.is_none() && program[operator].name.as_str() == "make-parameter"
}
