//! From the name of a field in a macro's use to where the field is declared.
//!
//! A form such as `(define-kind point (x getter) (y getter))` defines a macro `point`, whose uses
//! have a clause for each field: `(point (x 1) (y 2))`. No binding joins the two `x`, so their
//! places do.

use std::collections::VecDeque;

use expand::{Binding, BindingKind, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cursor::{Cursor, sorted};
use crate::form::Form;
use crate::{Access, Analysis, Reference, Target};

/// How many macros are looked at for one field, among those that hand their clauses on to another.
const MAX_MACROS: usize = 16;

impl Analysis {
    pub(super) fn field_declaration(&self, cursor: &Cursor) -> Option<Target> {
        let name = cursor.form.symbol()?;
        // A field's name heads a clause, and the clause is an operand of the macro's use.
        let macro_use = cursor.form.headed_list()?.parent()?;
        if self.refers_elsewhere(cursor) {
            return None;
        }
        let mut definitions = self.kinds_behind(&macro_use).into_iter();
        definitions.find_map(|(binding, definition)| field_in(&definition, binding, &name))
    }

    /// The field that the cursor declares, or gives a value in a macro's use.
    pub(crate) fn macro_field(&self, cursor: &Cursor) -> Option<Target> {
        let declared_here = || {
            let around = cursor.form.headed_list()?.parent();
            let definition = around.filter(Form::is_definition)?;
            let name = cursor.form.symbol()?;
            let operands = definition.items().skip(1).take_while(|it| !it.is_list());
            let mut names = operands.map(|operand| self.cursor_on(operand));
            let binding = names.find_map(|it| {
                let is_defined_here = |found: &&Binding| found.binder == Some(it.span());
                it.bindings().filter(is_macro).find(is_defined_here)
            })?;
            let field = field_in(&definition, binding, &name)?;
            // A record type's accessors may be macros too, but they have no clauses.
            let is_kind = !definition.is_macro_definition() && self.record_field(cursor).is_none();
            (is_kind && field.selection == cursor.span()).then_some(field)
        };
        self.field_declaration(cursor).or_else(declared_here)
    }

    /// The same, unless the macro makes it a variable too, whose own uses are then what is sought.
    pub(crate) fn sought_field(&self, cursor: &Cursor) -> Option<Target> {
        let field = self.macro_field(cursor)?;
        let is_variable = cursor.occurrences.iter().any(|it| self.declares(it));
        (field.selection == cursor.span() || !is_variable).then_some(field)
    }

    /// Its declaration, and each clause that gives it a value.
    pub(super) fn field_references(&self, field: Target) -> Vec<Reference> {
        let name = self.form(field.selection).and_then(|name| name.symbol());
        let mut has_field = FxHashMap::default();
        let mut references = vec![Reference {
            span: field.selection,
            access: Access::Declaration,
        }];
        for found in &self.index().macro_uses {
            if has_field.get(&found.binding) == Some(&false) {
                continue;
            }
            let Some(macro_use) = self.form(found.span) else {
                continue;
            };
            let declares_it = |(_, definition): &(_, Form)| definition.span().contains(field.form);
            let is_of_kind = || self.kinds_behind(&macro_use).iter().any(declares_it);
            if *has_field.entry(found.binding).or_insert_with(is_of_kind) {
                let clauses = macro_use.items().filter(|clause| clause.head() == name);
                let heads = clauses.filter_map(|clause| clause.items().next());
                references.extend(heads.map(|head| Reference {
                    span: head.span(),
                    access: Access::Write,
                }));
            }
        }
        sorted(references)
    }

    /// The clauses that declare the fields which a macro's use may give.
    pub(super) fn declared_fields(&self, macro_use: &Form) -> Vec<Form> {
        // A macro that is named inside a list, as in `(define-inlinable (f x) …)`, has parameters.
        let names_it = |(binding, definition): &(&Binding, Form)| {
            definition
                .items()
                .any(|it| Some(it.span()) == binding.binder)
        };
        let kind = self.kinds_behind(macro_use).into_iter().find(names_it);
        let operands = kind
            .into_iter()
            .flat_map(|(_, definition)| definition.items().skip(2));
        operands.filter(|clause| clause.head().is_some()).collect()
    }

    /// The forms that define the macro of this use, or those that it hands its clauses on to, and
    /// that may declare fields. The nearest first.
    fn kinds_behind(&self, macro_use: &Form) -> Vec<(&Binding, Form)> {
        let keyword = macro_use
            .items()
            .next()
            .filter(|it| it.headed_list().is_some());
        let keyword = keyword.map(|keyword| self.cursor_on(keyword));
        let bindings = keyword.iter().flat_map(Cursor::bindings);
        let mut pending: VecDeque<_> = bindings.filter(is_macro).collect();
        let mut kinds = Vec::new();
        // Macros may mention one another in a circle, so the count is what ends this.
        for _ in 0..MAX_MACROS {
            let Some(binding) = pending.pop_front() else {
                break;
            };
            match self.definition_of(binding) {
                // Its lists are patterns and templates, which declare nothing.
                Some(definition) if definition.is_macro_definition() => {
                    pending.extend(self.macros_used_by(binding, &definition))
                }
                definition => kinds.extend(definition.map(|it| (binding, it))),
            }
        }
        kinds
    }

    /// Whether the name means something from outside its clause, as the operator of a call does.
    fn refers_elsewhere(&self, cursor: &Cursor) -> bool {
        let mut occurrences = cursor.occurrences.iter();
        // Many such macros bind the field's name, for the clauses that follow.
        occurrences.any(|found| found.place != Place::Guess && !self.declares(found))
    }

    /// The list in which the macro's name is written.
    pub(super) fn definition_of(&self, binding: &Binding) -> Option<Form> {
        let binder = self.form(binding.binder?)?;
        let whole = binding.form.and_then(|span| self.form(span));
        whole.filter(Form::is_list).or_else(|| binder.parent())
    }

    fn macros_used_by(&self, user: &Binding, definition: &Form) -> Vec<&Binding> {
        let symbols = definition.descendants().filter_map(|form| form.symbol());
        let words: FxHashSet<_> = symbols.collect();
        let bindings = self.index().bindings.iter().map(|(_, binding)| binding);
        bindings
            .filter(is_macro)
            .filter(|other| other.binder != user.binder && words.contains(other.name.as_str()))
            .collect()
    }
}

/// The prelude's macros have no binder, and no fields.
fn is_macro(binding: &&Binding) -> bool {
    binding.kind == BindingKind::Macro && binding.binder.is_some()
}

/// The operand that is the name or starts with it, other than the macro's own name.
fn field_in(definition: &Form, binding: &Binding, name: &str) -> Option<Target> {
    let declared = definition.items().skip(1).filter_map(|clause| {
        let first = clause.items().next().unwrap_or(clause.clone());
        let is_it = first.symbol()? == name && Some(first.span()) != binding.binder;
        is_it.then(|| Target {
            form: clause.span(),
            selection: first.span(),
        })
    });
    // The names of the type and its procedures come first, and a field may be spelled like one.
    declared.last()
}
