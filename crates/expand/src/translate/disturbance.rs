//! Whether a transformer would read a variable that the program has changed by then.
//!
//! A real system runs each top-level form of a script before it expands the next. We run only the
//! definitions that a transformer needs, so it must not read what the other forms can change.

use rustc_hash::FxHashSet;

use super::Expander;
use crate::form::Form;
use crate::ids::{GlobalId, ItemId, ModuleId, Var};
use crate::scope::Denotation;
use crate::store::{Global, Progress, Task, Value};
use crate::workshop::Plan;

/// Printing abridges a far larger form, and two that differ could then look the same.
const MAX_COMPARED_FORMS: usize = 2_000;

impl Expander<'_> {
    /// A variable of a plan that may have another value on the user's system than on our machine.
    pub(super) fn unreliable_variable(&mut self, plan: &Plan) -> Option<GlobalId> {
        // Which definition is in force depends on where the use stands, and a machine has only one.
        let mut unfinished = plan.unfinished.iter().copied();
        let redefined = unfinished.find(|&global| self.has_different_definitions(global));
        let mut stateful = plan.stateful.iter().copied();
        redefined.or_else(|| stateful.find(|&global| self.is_disturbed(global)))
    }

    /// A helper that is written out twice in the same words is the same procedure both times.
    fn has_different_definitions(&mut self, global: GlobalId) -> bool {
        if self.modules[global].definitions.len() < 2 {
            return false;
        }
        let definitions = self.modules[global].definitions.clone();
        let text_of = |&item: &ItemId| self.procedure_text(item);
        let texts: Vec<_> = definitions.iter().map(text_of).collect();
        texts.iter().any(|text| text.is_none() || *text != texts[0])
    }

    /// The text of a short definition of a procedure, if the user wrote it. `None` if it names a
    /// macro of theirs, which could mean something else at each place.
    fn procedure_text(&mut self, item: ItemId) -> Option<String> {
        let is_procedure = match &self.modules[item].item.task {
            Task::Define { value, .. } => matches!(value, Value::Procedure(_)),
            &Task::Unread { global, .. } => self.modules[global].is_procedure,
            _ => false,
        };
        let (text, scope) = (self.text_of(item)?, self.modules[item].item.scope);
        let parts = self.forms.descendants(text);
        if !is_procedure || parts.len() > MAX_COMPARED_FORMS {
            return None;
        }
        for part in parts {
            let binding = self.forms.name(part).map(|name| self.resolve(name, scope));
            let meaning = binding.map(|binding| self.denotation(binding));
            if !self.forms.is_written(part) || matches!(meaning, Some(Denotation::Macro(_))) {
                return None;
            }
        }
        Some(self.forms.print(text))
    }

    /// Whether a module has run to its end before the present one is expanded.
    pub(super) fn has_run_whole(&self, module: ModuleId) -> bool {
        let library = &self.modules[module];
        let is_scanned_library = library.name.is_some() && library.progress == Progress::Scanned;
        module == ModuleId::PRELUDE || (is_scanned_library && module != self.context.module)
    }

    /// Whether the text of its module has a `set!` of a variable.
    pub(super) fn may_be_assigned(&self, global: GlobalId) -> bool {
        let Global {
            name,
            binder,
            module,
            ..
        } = self.modules[global];
        let files = [
            Some(self.modules[module].file),
            binder.and_then(|binder| self.files.file_of(binder)),
        ];
        let mut files = files.into_iter().filter_map(|file| self.files.get(file?));
        files.any(|file| file.source.outline.assigned.contains(&name))
    }

    fn is_disturbed(&mut self, global: GlobalId) -> bool {
        let home = self.modules[global].module;
        if self.caller.runs() || self.has_run_whole(home) {
            return false;
        }
        // Only an assignment changes a procedure. A library's data is taken to be as it is defined.
        let needs_assignment =
            self.modules[global].is_procedure || self.modules[home].name.is_some();
        if needs_assignment && !self.may_be_assigned(global) {
            return false;
        }
        let module = &mut self.modules[home];
        module.has_read_definitions = true;
        let searched = std::mem::replace(&mut module.searched_items, module.items.len());
        let items = module.items[searched.min(module.items.len())..].to_vec();
        self.aside(self.context, |mut this| this.mark_disturbed(items, home));
        self.modules[global].is_disturbed
    }

    fn mark_disturbed(&mut self, items: Vec<ItemId>, home: ModuleId) {
        let is_expression =
            |&item: &ItemId| matches!(self.modules[item].item.task, Task::Expression(_));
        let (mut waiting, definitions): (Vec<_>, Vec<_>) =
            items.into_iter().partition(is_expression);
        waiting.extend(self.mutators_behind(definitions, home));
        while let Some(item) = waiting.pop() {
            let words = self.words_of(item);
            for global in self.variables_among(&words, item, home) {
                if !std::mem::replace(&mut self.modules[global].is_disturbed, true) {
                    waiting.extend(&self.modules[global].definitions);
                }
            }
        }
    }

    /// The items with a name such as `set!` in their text, among those that these definitions may
    /// run. Most definitions only make a value, and disturb nothing by naming another.
    fn mutators_behind(&mut self, mut waiting: Vec<ItemId>, home: ModuleId) -> Vec<ItemId> {
        let is_data = |variable: Var| matches!(variable, Var::Global(global) if !self.modules[global].is_procedure);
        waiting.retain(|&item| {
            self.modules[item]
                .item
                .task
                .defines()
                .into_iter()
                .any(is_data)
        });
        let (mut mutators, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(item) = waiting.pop() {
            if !seen.insert(item) {
                continue;
            }
            let words = self.words_of(item);
            if words
                .iter()
                .any(|&word| self.forms.spelling(word).ends_with('!'))
            {
                mutators.push(item);
            }
            for global in self.variables_among(&words, item, home) {
                waiting.extend(&self.modules[global].definitions);
            }
        }
        mutators
    }

    fn text_of(&mut self, item: ItemId) -> Option<Form> {
        match self.modules[item].item.task {
            Task::Expression(form) | Task::Define { form, .. } => Some(form),
            Task::Unread { piece, .. } => self.read_plain(piece),
            _ => None,
        }
    }

    /// The identifiers in the text of an item.
    fn words_of(&mut self, item: ItemId) -> Vec<Form> {
        let text = self.text_of(item);
        let mut words = text.map_or_else(Vec::new, |text| self.forms.descendants(text));
        words.retain(|&word| self.forms.name(word).is_some());
        words
    }

    /// The variables of scripts and of `home` that an item names, other than those it defines.
    fn variables_among(&self, words: &[Form], item: ItemId, home: ModuleId) -> Vec<GlobalId> {
        let item = &self.modules[item].item;
        let defined = item.task.defines();
        let variable = |&word: &Form| {
            let name = self.forms.name(word)?;
            let binding = self
                .scopes
                .lookup_at(item.context.phase(), self.forms, name, item.scope)
                .ok()?;
            let Denotation::Variable(Var::Global(global)) = self.denotation(binding) else {
                return None;
            };
            let module = self.modules[global].module;
            let is_near = module == home || self.modules[module].name.is_none();
            (is_near && !defined.contains(&global.into())).then_some(global)
        };
        words.iter().filter_map(variable).collect()
    }
}
