//! What a script's top-level expressions may have changed before a transformer runs.
//!
//! A real system runs those expressions first. The expander does not run the program, so it must not let a
//! transformer read the variables that they can reach.

use ir::VarId;
use rustc_hash::FxHashMap;

use crate::body::{Item, Task};
use crate::expander::Expander;
use crate::form::Form;
use crate::scope::{Denotation, ScopeId};

#[derive(Clone, Default)]
pub(crate) struct ScriptState {
    /// Text that can have run, and has not been searched yet.
    unsearched: Vec<(Form, ScopeId)>,
    /// The definitions that the searched text does not mention, directly or through others.
    unmentioned: FxHashMap<VarId, Item>,
    /// The variables that it does mention, other than procedure definitions.
    disturbed: Vec<VarId>,
}

impl ScriptState {
    /// Takes note of a top-level form of a script.
    pub fn note(&mut self, item: &Item) {
        match item.task {
            Task::Expression(form) => self.unsearched.push((form, item.scope)),
            Task::Define { variable, .. } => drop(self.unmentioned.insert(variable, item.clone())),
            _ => {}
        }
    }
}

impl Expander<'_> {
    pub(super) fn disturbed_variables(&mut self) -> Vec<VarId> {
        while let Some((text, scope)) = self.macros.script.unsearched.pop() {
            for form in self.forms.descendants(text) {
                let binding = self
                    .forms
                    .name(form)
                    .and_then(|name| self.lookup(name, scope).ok());
                if let Some(Denotation::Variable(variable)) =
                    binding.map(|binding| self.denotation(binding))
                    && let Some(item) = self.macros.script.unmentioned.remove(&variable)
                    && let Task::Define { form, .. } = item.task
                {
                    self.macros.script.unsearched.push((form, item.scope));
                    if !self.defines_procedure(&item) {
                        self.macros.script.disturbed.push(variable);
                    }
                }
            }
        }
        self.macros.script.disturbed.clone()
    }
}
