//! Go to definition, through flow; and go to declaration, which is lexical.

use ir::Span;
use standard::Kinds;

use crate::cursor::{Cursor, lambdas_in, sorted};
use crate::{Analysis, Position};

/// Where to go from the text at `origin`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Links {
    pub origin: Span,
    /// At least one, the likeliest to be wanted first.
    pub targets: Vec<Target>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub form: Span,
    /// Within `form`.
    pub selection: Span,
}

impl Links {
    fn then(mut self, mut later: Links) -> Links {
        // The binding of `(define (f) …)` is the procedure too.
        let is_new = |target: &Target| {
            self.targets
                .iter()
                .all(|it| it.selection != target.selection)
        };
        later.targets.retain(is_new);
        self.targets.append(&mut later.targets);
        self
    }
}

impl Analysis {
    /// The procedures that can flow here. Where none with a place in a file does, the binding.
    pub fn definition(&self, position: Position) -> Option<Links> {
        let cursor = self.cursor(position)?;
        // A field's name may be bound to its value too, but that is written right beside it.
        if let Some(field) = self.field(&cursor) {
            return Some(field);
        }
        let value = cursor.likely_value();
        let is_procedure = value.kinds == Kinds::PROCEDURE && value.unknown.is_empty();
        let mut procedures = value.procedures;
        // A generic procedure's methods are among these, and are where its code is.
        procedures.retain(|&procedure| self.methods(procedure).next().is_none());
        // A continuation or a parameter object alone is better explained by the name that it was
        // given.
        let binding = || declaration(&cursor);
        let made = || {
            links(
                &cursor,
                procedures
                    .iter()
                    .filter_map(|&procedure| self.procedure_target(procedure)),
            )
        };
        if lambdas_in(&procedures).next().is_none() {
            binding().or_else(made)
        } else if is_procedure || cursor.form.headed_list().is_some() {
            made().or_else(binding)
        } else {
            // The procedures are only some of the values, and the binding leads to the rest.
            [binding(), made()]
                .into_iter()
                .flatten()
                .reduce(Links::then)
        }
    }

    pub fn declaration(&self, position: Position) -> Option<Links> {
        let cursor = self.cursor(position)?;
        self.field(&cursor).or_else(|| declaration(&cursor))
    }

    fn field(&self, cursor: &Cursor) -> Option<Links> {
        let of_record = self.record_field(cursor).map(|field| field.target());
        let declaration = of_record.or_else(|| self.field_declaration(cursor));
        links(cursor, declaration.into_iter())
    }
}

fn declaration(cursor: &Cursor) -> Option<Links> {
    let targets = cursor.bindings().filter_map(|binding| {
        let selection = binding.binder.or(binding.form)?;
        Some(Target {
            // The protocol wants the selection inside the form, and a macro may put them apart.
            form: binding
                .form
                .filter(|form| form.contains(selection))
                .unwrap_or(selection),
            selection,
        })
    });
    links(cursor, targets)
}

fn links(cursor: &Cursor, targets: impl Iterator<Item = Target>) -> Option<Links> {
    let mut targets = sorted(targets);
    targets.sort_by_key(|target| target.form.file != cursor.span().file);
    (!targets.is_empty()).then(|| Links {
        origin: cursor.span(),
        targets,
    })
}
