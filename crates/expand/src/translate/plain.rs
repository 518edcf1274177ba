//! Plain definitions: `(define name ...)` and its kin, at the top level of a file.
//!
//! Scanning binds such a name from the outline alone. The text is read only when the variable's
//! value is wanted, and an edit inside it changes no other item.

use ir::{Cause, Datum, ExprId, Span};

use super::{Definitions, Expander, Plain};
use crate::form::{Form, Provenance, Shape};
use crate::ids::{GlobalId, PieceId, ScopeId, Var};
use crate::keyword::Keyword;
use crate::outline::PlainDefinition;
use crate::profile::Ways;
use crate::scope::{Denotation, Entry, Sort, TopLevelDefinition};
use crate::store::{Context, Export, Item, Mode, Task};

/// What the definitions with some head do besides defining their name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Private,
    Exported,
}

impl Expander<'_> {
    /// Binds the name of a piece without reading it. Says whether it could: the head may mean
    /// something else here.
    pub(crate) fn declare_plain(
        &mut self,
        piece: PieceId,
        plain: &PlainDefinition,
        found: &mut Definitions,
    ) -> bool {
        let (module, whole) = (self.context.module, self.files.whole(piece));
        let scope = self.modules[module].scope;
        let Some(reach) = self.plain_reach(plain, scope, found) else {
            return false;
        };
        let name = self.forms.name_of(plain.name);
        let position = self.modules[module].next_position();
        let replaces = self.scopes.get(scope, name);
        let global = match replaces.map(|binding| self.scopes[binding].denotation) {
            // A second definition assigns the variable, and its name is a use of the first one's.
            Some(_) => return false,
            None => {
                let binder = Span {
                    start: plain.binder.start,
                    end: plain.binder.end,
                    ..whole
                };
                self.modules.add_global(module, plain.name, Some(binder))
            }
        };
        let binding = self.scopes.add_lasting(Entry {
            binder: self.modules[global].binder,
            form: Some(whole),
            top_level: Some(TopLevelDefinition {
                module,
                position,
                replaces,
            }),
            ..Entry::new(
                plain.name,
                Sort::Variable,
                Denotation::Variable(global.into()),
            )
        });
        self.scopes.insert(scope, name, binding);
        self.modules[global].binding = Some(binding);
        self.modules[global].is_procedure = plain.is_procedure;
        self.modules[module].variables.push(global);
        if reach == Reach::Exported {
            self.add_export(Export {
                internal: name,
                external: plain.name,
                scope,
                clause: None,
            });
        }
        let context = Context {
            site: whole,
            position,
            ..self.context
        };
        self.modules.add_item(Item {
            task: Task::Unread { piece, global },
            scope,
            context,
            written: None,
        });
        true
    }

    fn plain_reach(
        &mut self,
        plain: &PlainDefinition,
        scope: ScopeId,
        found: &mut Definitions,
    ) -> Option<Reach> {
        // The outline spells the name as it is written, and is searched for that spelling.
        if self.has(Ways::FOLDS_CASE) {
            return None;
        }
        // After `(define define ...)` the head means something else, which only a full scan shows.
        if self.caller.runs() || plain.name.as_str() == plain.head {
            return None;
        }
        let head = self.forms.intern(plain.head);
        let binding = self.resolve(head, scope);
        match self.denotation(binding) {
            Denotation::Keyword(Keyword::Define) => Some(Reach::Private),
            Denotation::Keyword(Keyword::DefinePublic) => Some(Reach::Exported),
            // Guile projects wrap these forms in macros of the same name, and use them by the
            // thousand.
            Denotation::Macro(id) if self.has(Ways::LAZY_MODULES) => *found
                .probed
                .entry(id)
                .or_insert_with(|| self.probe(plain.head, scope)),
            _ => None,
        }
    }

    /// Tries a macro on a made-up definition, to see whether it does what its name says. Each real
    /// use is checked again when it is expanded.
    fn probe(&mut self, head: &str, scope: ScopeId) -> Option<Reach> {
        let context = Context {
            mode: Mode::ForMacros,
            ..self.context
        };
        self.aside(context, |mut this| {
            // `(head |probed variable| #f)`. The space keeps the name apart from any in real code.
            let [head, name] = [head, "probed variable"].map(|text| this.forms.intern(text));
            let value = this.forms.shape_of(Datum::Boolean(false));
            let parts = [Shape::Identifier(head), Shape::Identifier(name), value]
                .map(|shape| this.computed(shape));
            let form = this
                .forms
                .list(&parts, None, Span::STANDARD, Provenance::Computed);
            let variable = Var::Local(this.new_variable(parts[1]));
            let entry = Entry::new(
                this.forms.symbol(name),
                Sort::Variable,
                Denotation::Variable(variable),
            );
            let binding = this.new_binding(entry);
            let (_, plain) = this.scan_plain(form, Plain::new(name, binding), variable, scope)?;
            Some(if plain.is_exported {
                Reach::Exported
            } else {
                Reach::Private
            })
        })
    }

    pub(super) fn read_plain(&mut self, piece: PieceId) -> Option<Form> {
        let notation = self.notation_of(self.modules[self.context.module].file);
        let form = *self.files.read(piece, notation, self.forms).first()?;
        self.forms.is_written(form).then_some(form)
    }

    /// The items of a plain definition, unless it does anything to its module but define
    /// `variable`.
    fn scan_plain(
        &mut self,
        form: Form,
        plain: Plain,
        variable: Var,
        scope: ScopeId,
    ) -> Option<(Vec<Item>, Plain)> {
        let mut found = Definitions::default();
        self.plain = Some(plain);
        self.scan(form, scope, &mut found);
        let plain = self.plain.take()?;
        let defined: Vec<_> = found
            .items
            .iter()
            .flat_map(|item| item.task.defines())
            .collect();
        // The variable exists already, so any new one is a second definition that scanning missed.
        let is_plain =
            !plain.has_overstepped && defined == [variable] && found.variables.is_empty();
        is_plain.then_some((found.items, plain))
    }

    pub(super) fn plain_definition(
        &mut self,
        form: Form,
        global: GlobalId,
        scope: ScopeId,
    ) -> ExprId {
        self.count_top_level_form();
        let name = self.forms.name_of(self.modules[global].name);
        let binding = self.modules[global]
            .binding
            .expect("a plain definition has a name");
        if let Some((items, _)) =
            self.scan_plain(form, Plain::new(name, binding), global.into(), scope)
        {
            let exprs: Vec<_> = items
                .iter()
                .filter_map(|item| self.finish_item(item))
                .collect();
            return self.in_order(&exprs);
        }
        // The module was scanned on the outline's word. Unknown code allows for whatever else it
        // does.
        self.note_failure();
        self.allow_unseen_names();
        let head = self.symbol(self.forms.head_spelling(form));
        if !self.forms[form].broken {
            self.report_unexpanded(form, head, "this use does more than define its name");
        }
        self.within(form, |this| {
            this.unknown_definition(form, scope, Cause::Form(head), &[global.into()])
        })
    }
}

impl Plain {
    fn new(name: crate::form::Name, binding: crate::index::BindingId) -> Plain {
        Plain {
            name,
            binding,
            is_exported: false,
            has_overstepped: false,
        }
    }
}
