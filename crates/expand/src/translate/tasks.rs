//! The second pass over a body or a top level: the code for each task that scanning left.

use ir::{Cause, ExprId};

use super::Expander;
use super::emit::Arity;
use crate::ids::ScopeId;
use crate::store::{Item, Task};

impl Expander<'_> {
    /// A macro's definition leaves no code.
    pub(super) fn finish_item(&mut self, item: &Item) -> Option<ExprId> {
        self.in_context(item.context, |this| match (&item.task, item.written) {
            (&Task::Transformer(id), _) => {
                this.index_transformer(id);
                None
            }
            (Task::Clauses, _) => {
                this.note_clauses();
                None
            }
            // `expression` tells the index of a written form itself, and that must happen once.
            (&Task::Expression(form), written) if written.is_none_or(|written| written == form) => {
                Some(this.expression(form, item.scope))
            }
            // The code stands for the written form that led to it, such as the use of a macro.
            (task, Some(written)) => {
                Some(this.within(written, |this| this.perform(task, item.scope)))
            }
            (task, None) => Some(this.perform(task, item.scope)),
        })
    }

    fn perform(&mut self, task: &Task, scope: ScopeId) -> ExprId {
        match task {
            &Task::Expression(form) => self.expression(form, scope),
            Task::Define {
                form,
                variable,
                value,
            } => self.definition(*form, *variable, value, scope),
            Task::DefineValues {
                variables,
                rest,
                value,
            } => {
                let arity = if *rest { Arity::Variadic } else { Arity::Fixed };
                self.values_definition(variables, arity, *value, scope)
            }
            Task::Record(record) => self.record_definition(record, scope),
            Task::ObscureProcedure(procedure) => self.obscure_procedure(procedure),
            Task::Goops(task) => self.goops_definition(task, scope),
            Task::Unknown {
                form,
                cause,
                defines,
            } => self.unknown_definition(*form, scope, *cause, defines),
            Task::Stopped { form, defines } => self.stopped_form(*form, scope, defines),
            Task::Alternatives { forms, defines } => self.alternatives(forms, defines, scope),
            &Task::Prelude { row, global } => self.prelude_definition(row, global),
            &Task::Assignable { row, global } => self.assignable_definition(row, global),
            // Its text turned out to hold no form.
            &Task::Unread { global, .. } => {
                self.unknown_with(&[], scope, Cause::Broken, &[global.into()], |_| None)
            }
            Task::Transformer(_) | Task::Clauses => self.unspecified(),
        }
    }
}
