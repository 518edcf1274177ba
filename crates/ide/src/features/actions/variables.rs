//! Where local variables are bound, and from where on they have values.

use ir::{Expr, ExprId, Span, VarId};

use crate::Analysis;
use crate::form::Form;

impl Analysis {
    pub(super) fn bound_by(&self, expr: ExprId) -> Vec<VarId> {
        let program = self.program();
        match program[expr] {
            Expr::Let { variables, .. } | Expr::Letrec { variables, .. } => {
                program[variables].to_vec()
            }
            Expr::Lambda(lambda) => {
                let clauses = program[lambda].clauses.iter();
                let parameters = clauses.flat_map(|clause| &program[clause.parameters]);
                parameters.copied().collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether a local variable has its value whenever the code at a place in its scope starts.
    pub(super) fn has_value_at(&self, variable: VarId, place: Span) -> bool {
        let program = self.program();
        let (Some(value), Some(binder)) = (program[variable].definition, program[variable].binder)
        else {
            return program[variable].definition.is_none();
        };
        // A procedure runs only after it has been made.
        if let Expr::Lambda(lambda) = program[value] {
            let own = program[lambda].form;
            if own.contains(place) {
                return own != place;
            }
        }
        let Some(binder) = self.form(binder) else {
            return false;
        };
        // No value of a `letrec` may read another, but the procedures run only when all are made.
        let is_letrec = |it: &Form| it.head().is_some_and(|it| it == "letrec");
        if let Some(clauses) = binder.ancestors().nth(2)
            && clauses.parent().as_ref().is_some_and(is_letrec)
            && clauses.span().contains(place)
        {
            let is_lambda = |it: Form| {
                let is_made_here = place.contains(it.span());
                !is_made_here && self.standard_head(&it) == Some("lambda")
            };
            return clauses
                .items()
                .all(|it| it.items().nth(1).is_some_and(is_lambda));
        }
        binder
            .parent()
            .is_some_and(|it| it.span().end <= place.start)
            && self.span_of(value).end <= place.start
    }
}
