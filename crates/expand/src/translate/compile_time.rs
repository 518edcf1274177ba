//! Chez Scheme's compile-time values and properties, which a transformer can look up by name.

use std::sync::Arc;

use ir::Datum;
use rustc_hash::FxHashSet;

use super::names::Access;
use super::{Definitions, Expander};
use crate::form::{Form, Mark, Name, Parsed, malformed};
use crate::ids::{GlobalId, ItemId, MacroId, ModuleId, Provider, ScopeId, Var};
use crate::index::BindingId;
use crate::scope::{Denotation, Entry, Sort, TopLevelDefinition};
use crate::store::{Context, Task, Transformer};
use crate::workshop::{Attached, Plan};

impl Expander<'_> {
    /// `(define-property id key value)`. A property is kept as a macro whose transformer is the
    /// value, under a name that no text has. So it has a scope and a lifetime as any binding does.
    pub(super) fn define_property(
        &mut self,
        operands: [Form; 3],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<()> {
        let [identifier, key, value] = operands;
        let [owner, key] = [identifier, key].map(|form| match self.binding_of(form, scope) {
            Some(binding) => {
                self.note(form, binding, Access::Reads);
                Ok(binding)
            }
            None => malformed(form, "expected an identifier"),
        });
        let (owner, key) = (owner?, key?);
        let marks = self.workshop.properties.entry((owner, key));
        let mark = *marks.or_insert_with(|| self.forms.new_mark());
        let symbol = self.scopes[owner].name;
        let transformer = Transformer::Procedural(Arc::new(self.procedural(value, scope)), None);
        let id = self.new_macro(symbol, transformer, Some((value, scope)));
        let mut entry = Entry::new(symbol, Sort::Macro, Denotation::Macro(id));
        let name = self.property_name(owner, mark);
        // A local module at the top level passes the property on with the identifier.
        let (home, binding) = if self.is_scanning() {
            let module = self.scopes[scope].module;
            let top_level = self.modules[module].scope;
            entry.top_level = Some(TopLevelDefinition {
                module,
                position: self.modules[module].next_position() + 1,
                replaces: self.scopes.get(top_level, name),
            });
            (top_level, self.scopes.add_lasting(entry))
        } else {
            (self.home_of(scope), self.scopes.add_passing(entry))
        };
        self.scopes.insert(home, name, binding);
        self.defer(Task::Transformer(id), scope, body);
        Ok(())
    }

    fn property_name(&mut self, owner: BindingId, mark: Mark) -> Name {
        let plain = self.forms.name_of(self.scopes[owner].name);
        self.rename(plain, self.modules[ModuleId::PRELUDE].scope, mark)
    }

    pub(super) fn property(&mut self, name: Name, key: Name, scope: ScopeId) -> Option<Attached> {
        let (owner, key) = (self.resolve(name, scope), self.resolve(key, scope));
        let found = match self.workshop.properties.get(&(owner, key)) {
            Some(&mark) => self.property_in_sight(name, owner, mark, scope),
            None => None,
        };
        match found.map(|binding| self.denotation(binding)) {
            Some(Denotation::Macro(id)) => self.value_of_macro(id),
            _ => self.nothing_attached(owner),
        }
    }

    /// The property that is in scope where the name stands, or that came with it in an import.
    fn property_in_sight(
        &mut self,
        name: Name,
        owner: BindingId,
        mark: Mark,
        scope: ScopeId,
    ) -> Option<BindingId> {
        let property = self.property_name(owner, mark);
        let aliases = std::iter::successors(self.forms.alias(name), |alias| {
            self.forms.alias(alias.original)
        });
        let scopes: Vec<_> = [scope]
            .into_iter()
            .chain(aliases.map(|alias| alias.scope))
            .collect();
        let in_scope = |&scope: &ScopeId| self.scopes.lookup(self.forms, property, scope).ok();
        if let Some(binding) = scopes.iter().find_map(in_scope) {
            return self.property_in_force(binding);
        }
        let mut modules: Vec<_> = scopes
            .iter()
            .map(|&scope| self.scopes[scope].module)
            .collect();
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        let entry = &self.scopes[owner];
        while let Some(&id) = modules.get(next) {
            let module = &self.modules[id];
            let passes_it_on = module.exports_by_name.contains_key(&entry.name)
                || entry
                    .top_level
                    .is_some_and(|definition| definition.module == id);
            if passes_it_on && let Some(binding) = self.scopes.get(module.scope, property) {
                return Some(binding);
            }
            for set in &module.imports {
                if let Provider::Module(imported) | Provider::Everything(imported) = set.provider
                    && seen.insert(imported)
                {
                    modules.push(imported);
                }
            }
            next += 1;
        }
        None
    }

    /// A script is expanded one form after another, so a form sees only the earlier properties.
    fn property_in_force(&self, mut binding: BindingId) -> Option<BindingId> {
        while let Some(definition) = self.scopes[binding].top_level
            && definition.module == self.context.module
            && self.modules[definition.module].name.is_none()
            && self.context.position < definition.position
        {
            binding = definition.replaces?;
        }
        Some(binding)
    }

    pub(super) fn compile_time_value(&mut self, name: Name, scope: ScopeId) -> Option<Attached> {
        let binding = self.resolve(name, scope);
        match self.denotation(binding) {
            Denotation::Macro(id) => self.value_of_macro(id),
            Denotation::Variable(Var::Global(global)) if self.modules[global].record.is_some() => {
                // The manual does not say what the value of a record type's name is.
                Some(Attached {
                    plan: Some(self.record_plan(global)?),
                    is_guess: true,
                })
            }
            // No transformer can reach a local record type.
            Denotation::Variable(Var::Local(local)) if self.records.contains_key(&local) => None,
            _ => self.nothing_attached(binding),
        }
    }

    /// `None` if the code that defines the name is not in sight.
    fn nothing_attached(&self, binding: BindingId) -> Option<Attached> {
        let is_unknown_code = |&item: &ItemId| {
            let task = &self.modules[item].item.task;
            matches!(task, Task::Unknown { .. } | Task::Stopped { .. })
        };
        let is_unseen = match self.denotation(binding) {
            Denotation::Unknown => true,
            Denotation::Unexpandable => self.standard_row(binding).is_none(),
            Denotation::Variable(Var::Global(global)) => {
                self.modules[global].definitions.iter().any(is_unknown_code)
            }
            _ => false,
        };
        if is_unseen {
            return None;
        }
        Some(Attached {
            plan: None,
            // A form that could not be expanded may have defined it.
            is_guess: self.modules[self.context.module].binds_unseen_names,
        })
    }

    fn value_of_macro(&mut self, id: MacroId) -> Option<Attached> {
        let plan = match self.macros[id].transformer.clone() {
            Transformer::Procedural(procedural, _) => {
                Some(self.transformer_plan(id, &procedural).ok()?)
            }
            Transformer::Rules(_) | Transformer::Unread(_) => None,
            Transformer::Failed => return None,
        };
        Some(Attached {
            plan,
            is_guess: self.is_disputed(id),
        })
    }

    /// As in Chez Scheme, the value is a list whose second item is the record type.
    fn record_plan(&mut self, global: GlobalId) -> Option<Arc<Plan>> {
        if let Some(plan) = self.workshop.record_plans.get(&global) {
            return Some(plan.clone());
        }
        let descriptor = self.modules[global].record.as_ref()?.descriptor;
        let context = Context::new(self.modules[global].module);
        let code = self.code_for_macros(context, |this| {
            let tag = this.symbol("r6rs-record");
            let items = [this.constant(Datum::Symbol(tag)), this.value_of(descriptor)];
            let list = this.call_standard("list", &items);
            let maker = standard::library(&["chezscheme"])?.find("make-compile-time-value")?;
            Some(this.call_standard(maker.key(), &[list]))
        })?;
        let place = self.place_of_code(context, self.modules[context.module].scope);
        let plan = Arc::new(self.plan(&code, place)?);
        self.workshop.record_plans.insert(global, plan.clone());
        Some(plan)
    }
}
