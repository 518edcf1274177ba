//! What text that is not expanded may do to top-level variables, as far as its words show.

use super::{Expander, Work};
use crate::form::{Form, Items};
use crate::ids::{GlobalId, MacroId, ModuleId, PieceId, ScopeId, Var};
use crate::keyword::Keyword;
use crate::scope::Denotation;
use crate::store::{Context, Mentions, Store, Target, Task};

/// How to take a form whose head nothing binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Text {
    Code,
    /// The head may be a pattern variable, and so any macro.
    Template,
}

fn reader(store: Store, module: ModuleId) -> Expander {
    Expander::new(
        store,
        Context {
            deferred: true,
            ..Context::new(module)
        },
        Work::Shared,
    )
}

/// What the users of these macros can reach through them, and what they may assign.
pub(crate) fn macro_reach(store: Store, macros: Vec<MacroId>) -> (Vec<GlobalId>, Vec<Target>) {
    let mut reader = reader(store, ModuleId::PRELUDE);
    let mut mentions = Mentions {
        macros,
        ..Mentions::default()
    };
    reader.close_mentions(&mut mentions);
    let mut targets = Vec::new();
    for &id in &mentions.macros {
        if let Some((source, scope)) = reader.macros[id].source {
            reader.find_targets(source, scope, Text::Template, None, &mut targets);
        }
    }
    let reached = mentions.variables.into_iter().filter_map(Var::global);
    (reached.collect(), targets)
}

/// What the items of a module may assign, but for its plain definitions.
pub(crate) fn assignment_targets(store: Store, module: ModuleId) -> Vec<Target> {
    let (mut reader, mut targets) = (reader(store, module), Vec::new());
    for id in reader.modules[module].items.clone() {
        let item = &reader.modules[id].item;
        let texts = match &item.task {
            &Task::Transformer(id) => Vec::from_iter(reader.macros[id].source),
            &Task::Expression(form)
            | &Task::Define { form, .. }
            | &Task::DefineValues { value: form, .. } => vec![(form, item.scope)],
            Task::Alternatives { forms, .. } => {
                forms.iter().map(|&form| (form, item.scope)).collect()
            }
            _ => Vec::from_iter(item.context.top.map(|form| (form, item.scope))),
        };
        for (form, scope) in texts {
            reader.find_targets(form, scope, Text::Code, None, &mut targets);
        }
    }
    targets
}

/// What some plain definitions of its module may do to one variable.
pub(crate) fn plain_targets(mut store: Store, global: GlobalId, pieces: &[PieceId]) -> Vec<Target> {
    let module = store.modules[global].module;
    let mark = store.forms.mark();
    let mut targets = Vec::new();
    let scope = store.modules[module].scope;
    let mut reader = reader(store.lend(), module);
    for &piece in pieces {
        if let Some(form) = reader.read_plain(piece) {
            // Its own head takes the name only to define it.
            for part in reader.forms.children(form).collect::<Vec<_>>() {
                reader.find_targets(part, scope, Text::Code, Some(global), &mut targets);
            }
        }
    }
    if !store.forms.is_pinned_since(mark) {
        store.forms.roll_back(mark);
    }
    targets
}

impl Expander<'_> {
    /// The variables that text may assign: by `set!`, or by handing them to a macro that might.
    fn find_targets(
        &mut self,
        source: Form,
        scope: ScopeId,
        text: Text,
        wanted: Option<GlobalId>,
        targets: &mut Vec<Target>,
    ) {
        for form in self.forms.descendants(source) {
            let operands = self.forms.children(form).skip(1);
            // The targets of `(fluid-let ((name value) ...) ...)` lie a level deeper than operands.
            let names: Items = if self.forms.head_spelling(form) == "fluid-let" {
                let clauses = operands.take(1).flat_map(|list| self.forms.children(list));
                clauses
                    .filter_map(|clause| self.forms.item(clause, 0))
                    .collect()
            } else {
                operands.collect()
            };
            for (position, &name) in names.iter().enumerate() {
                // The head is looked up last, since that may open other modules.
                let Some(global) = self.top_level_variable(name, scope) else {
                    continue;
                };
                if wanted.is_some_and(|wanted| wanted != global) {
                    continue;
                }
                let head = self.head(form, scope);
                let is_sure = match head.map(|(_, head)| self.denotation(head)) {
                    Some(Denotation::Keyword(Keyword::Set)) if position == 0 => true,
                    Some(Denotation::Keyword(Keyword::FluidLet)) => true,
                    None
                    | Some(
                        Denotation::Keyword(_)
                        | Denotation::Variable(_)
                        | Denotation::Standard(_)
                        | Denotation::Native,
                    ) => continue,
                    Some(Denotation::Unbound) if text == Text::Code => continue,
                    // A macro, or what may be one, can expand to a `set!` of any operand.
                    Some(_) => false,
                };
                targets.push(Target { global, is_sure });
            }
        }
    }

    /// The variable that an identifier names, if its own module defines it.
    fn top_level_variable(&self, identifier: Form, scope: ScopeId) -> Option<GlobalId> {
        let binding = self
            .scopes
            .lookup(self.forms, self.forms.name(identifier)?, scope)
            .ok()?;
        match self.denotation(binding) {
            Denotation::Variable(variable) => variable.global(),
            _ => None,
        }
    }
}
