//! Code that means just what it says: no macro can copy, quote or rebind it.

use expand::{BindingKind, Visible};
use ir::{Cause, Expr, ExprId, Span, Symbol};
use rustc_hash::FxHashSet;
use syntax::SyntaxKind;

use crate::form::Form;
use crate::{Analysis, Position};

/// The standard keywords that evaluate the expressions in them as they are written.
const TRANSPARENT: &str = "and begin case case-lambda cond define define* define-library \
    define-public define-values delay do else for for* for/fold for/list guard if lambda lambda* \
    let let* let*-values let-values let/cc let/ec letrec letrec* library match match-lambda module \
    named-lambda or parameterize quasiquote receive set! unless unquote unquote-splicing when λ";

/// A form, and the one expression that it became.
#[derive(Clone)]
pub(super) struct Plain {
    pub form: Form,
    pub expr: ExprId,
}

impl Analysis {
    pub(super) fn plain_expression(&self, form: &Form) -> Option<Plain> {
        let plain = self.sole_expression(form)?;
        let is_guess = |(_, parent)| matches!(self.program()[parent], Expr::Unknown(_));
        // In `(set! (car x) 1)` the first operand is a place.
        let is_target = crate::slot::Slot::of(form).is_some_and(|it| it.is(&["set!"], 1));
        let is_plain = !is_target
            && !self.is_definition(&plain)
            && form.ancestors().skip(1).all(|it| self.is_transparent(&it))
            && !self.nesting().outwards(plain.expr).any(is_guess);
        is_plain.then_some(plain)
    }

    pub(super) fn sole_expression(&self, form: &Form) -> Option<Plain> {
        let span = form.span();
        let mut copies = self.index().forms.iter().filter(|it| it.0 == span);
        let &(_, expr) = copies.next()?;
        (copies.all(|it| it.1 == expr) && !self.is_spliced(span, expr)).then(|| Plain {
            form: form.clone(),
            expr,
        })
    }

    /// Whether the form became several forms of the body around it, of which this is only one.
    fn is_spliced(&self, span: Span, expr: ExprId) -> bool {
        let program = self.program();
        let neighbours = match self.nesting().outwards(expr).next() {
            None => &program.forms[..],
            Some((_, parent)) => match program[parent] {
                Expr::Sequence(parts) => &program[parts],
                _ => return false,
            },
        };
        let mut others = neighbours.iter().filter(|&&it| it != expr);
        others.any(|&it| span.contains(self.span_of(it)))
    }

    /// Whether it is a definition, or splices one into the body around it.
    pub(super) fn is_definition(&self, code: &Plain) -> bool {
        let mut pending = vec![code.expr];
        while let Some(expr) = pending.pop() {
            match self.program()[expr] {
                Expr::Define { .. } => return true,
                Expr::Sequence(parts) => pending.extend(&self.program()[parts]),
                _ => {}
            }
        }
        let is_splice = code.form.head().is_some_and(|it| it == "begin");
        // A macro that a macro defines leaves no expression, and is known only by its binder.
        let (span, mut bindings) = (code.form.span(), self.index().bindings.values());
        let defines_macro = bindings.any(|it| {
            it.kind == BindingKind::Macro && it.binder.is_some_and(|binder| span.contains(binder))
        });
        defines_macro
            || code.form.is_definition()
            || (is_splice && code.form.items().any(|it| it.is_definition()))
    }

    pub(super) fn is_transparent(&self, form: &Form) -> bool {
        let is_listed = |name: &str| TRANSPARENT.split(' ').any(|it| it == name);
        match (form.kind(), self.kind_of_head(form)) {
            (SyntaxKind::Root | SyntaxKind::Vector, _) => true,
            (SyntaxKind::Abbreviation, _) => form.abbreviated().is_some_and(is_listed),
            (SyntaxKind::List, Some(BindingKind::Standard(row))) => {
                *row.meaning() != standard::Meaning::Syntax || is_listed(row.name())
            }
            (SyntaxKind::List, Some(BindingKind::Variable(_) | BindingKind::Parameter(_))) => true,
            // A clause, a declaration of a library, or a list in a quasiquotation.
            (SyntaxKind::List, None) => form.head().is_none_or(|it| it != "cond-expand"),
            _ => false,
        }
    }

    /// The expression and all that is inside it.
    pub(super) fn parts_of(&self, expr: ExprId) -> Vec<ExprId> {
        let mut parts = vec![expr];
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            self.program().each_child(part, |child| parts.push(child));
            next += 1;
        }
        parts
    }

    /// Such code may be a macro, which can use and bind any name around it.
    pub(super) fn has_unknown_form(&self, expr: ExprId) -> bool {
        let program = self.program();
        self.parts_of(expr).into_iter().any(|it| match program[it] {
            Expr::Unknown(unknown) => !matches!(program[unknown].cause, Cause::Variable(_)),
            _ => false,
        })
    }

    /// The names that the code has, in its text or in what macros make of it.
    pub(super) fn names_in(&self, code: &Plain) -> FxHashSet<Symbol> {
        let program = self.program();
        let word = |form: Form| match form.kind() {
            SyntaxKind::Abbreviation => form.abbreviated().map(Symbol::new),
            _ => Some(Symbol::new(&form.symbol()?)),
        };
        let referred = |part| match program[part] {
            Expr::Variable(variable) | Expr::Set { variable, .. } => Some(program[variable].name),
            Expr::Primitive(row) => Some(Symbol::new(row.name())),
            _ => None,
        };
        let made = self.parts_of(code.expr).into_iter().filter_map(referred);
        code.form
            .descendants()
            .filter_map(word)
            .chain(made)
            .collect()
    }

    pub(super) fn scope_at(&self, span: Span) -> Scope {
        Scope(self.names_in_scope(Position {
            file: span.file,
            offset: span.start,
        }))
    }
}

/// The names that can be used at one place.
pub(super) struct Scope(Vec<(Symbol, Visible)>);

impl Scope {
    pub fn has_standard(&self, keyword: &str) -> bool {
        let meaning = self.0.iter().find(|(name, _)| name.as_str() == keyword);
        matches!(meaning, Some((_, Visible::Standard(row))) if row.name() == keyword)
    }

    /// The stem, with a number if need be. Some systems fold case.
    pub fn fresh_name(&self, stem: &str, is_taken: impl Fn(&str) -> bool) -> Option<String> {
        let numbered = (2..100).map(|number| format!("{stem}-{number}"));
        let mut names = std::iter::once(stem.to_owned()).chain(numbered);
        names.find(|name| {
            let mut known = self.0.iter();
            !known.any(|(it, _)| it.as_str().eq_ignore_ascii_case(name)) && !is_taken(name)
        })
    }
}
