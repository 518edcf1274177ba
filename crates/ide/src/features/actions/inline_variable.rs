//! Puts the value of a local variable in place of its uses.

use expand::{BindingKind, Place};
use ir::{Datum, Expr, ExprId, Number, VarId};

use super::order::MAX_PASSED;
use super::plain::Plain;
use super::{Action, ActionKind, Indent};
use crate::form::Form;
use crate::{Analysis, Edit, SourceFile};

/// Each mention of the name costs a look at the whole index.
const MAX_MENTIONS: usize = 60;

/// A variable that `let`, `let*` or an internal `define` binds to one expression.
struct Local {
    variable: VarId,
    keyword: &'static str,
    /// `(name value)`, or the definition.
    clause: Form,
    value: Plain,
    /// The `let`, or the form whose body has the definition.
    holder: Form,
}

impl Analysis {
    pub(super) fn inline_variable(&self, name: &Form, indent: Indent) -> Option<Action> {
        let (file, spelling) = (self.file(name.span().file)?, name.symbol()?);
        let local = self.local_named(name)?;
        let uses = self.uses_of(&local, &spelling)?;
        let can_move = match &uses[..] {
            [] => false,
            _ if self.can_be_copied(&local) => true,
            [only] => self.is_called_lambda(&local, only) || self.is_next(&local, only),
            _ => false,
        };
        if !can_move || uses.iter().any(|it| self.would_capture(&local, it)) {
            return None;
        }
        let value = self.text(local.value.form.span());
        let edits = if local.keyword == "define" {
            let replace = |it: &Plain| file.rewrite(it.form.span(), value, indent);
            let mut edits = vec![file.removal(local.clause.span())];
            edits.extend(uses.iter().map(replace));
            edits
        } else {
            let replace = |it: &Plain| file.replacement(it.form.span(), value);
            let text = self.without_clause(file, &local, uses.iter().map(replace).collect());
            vec![file.rewrite(local.holder.span(), &text, indent)]
        };
        let title = format!("Inline `{}`", crate::wording::one_line(&spelling, 60));
        Some(Action::new(title, ActionKind::Inline, edits))
    }

    fn local_named(&self, name: &Form) -> Option<Local> {
        let binding = &self.index().bindings[self.binding_at(name.span())?];
        let (BindingKind::Variable(variable), Some(_)) = (binding.kind, binding.scope) else {
            return None;
        };
        let binder = self.form(binding.binder?)?;
        let clause = binder.parent()?;
        let items: Vec<_> = clause.items().collect();
        let (keyword, holder, value) = match &items[..] {
            [_, second, value] if *second == binder => {
                let keyword = self.standard_head(&clause).filter(|&it| it == "define")?;
                // `begin` splices the definition into a wider scope.
                let holder = clause
                    .parent()
                    .filter(|it| it.head().is_some_and(|it| it != "begin"));
                (keyword, holder?, value)
            }
            [first, value] if *first == binder => {
                let (clauses, form) = (clause.parent()?, clause.parent()?.parent()?);
                let keyword = self.standard_head(&form)?;
                if !matches!(keyword, "let" | "let*") || form.items().nth(1)? != clauses {
                    return None;
                }
                (keyword, form, value)
            }
            _ => return None,
        };
        let is_safe = !self.program()[variable].assigned
            && !clause.children().any(|it| it.is_comment())
            && !holder.descendants().any(|it| binds_unseen_names(&it));
        let value = self.plain_expression(value)?;
        let (_, scope) = self.scope_of(variable, value.expr)?;
        (is_safe && !self.has_unknown_form(scope)).then_some(Local {
            variable,
            keyword,
            clause,
            value,
            holder,
        })
    }

    /// The step outwards from an expression to the one that binds a variable.
    fn scope_of(&self, variable: VarId, inside: ExprId) -> Option<(ExprId, ExprId)> {
        let mut outwards = self.nesting().outwards(inside);
        outwards.find(|&(_, it)| self.bound_by(it).contains(&variable))
    }

    /// `None` unless each use is one plain expression, in the text and in the expanded code alike.
    fn uses_of(&self, local: &Local, name: &str) -> Option<Vec<Plain>> {
        let (index, mut uses) = (self.index(), Vec::new());
        for (count, mention) in self.mentions(name, local.holder.span()).enumerate() {
            let span = mention.span();
            if count == MAX_MENTIONS || mention.symbol()? != name {
                return None;
            }
            let Some(found) = index.occurrences.iter().find(|it| it.span == span) else {
                // Quoted data, unless a macro has dropped it or taken it for a word of its own.
                let mut around = mention.ancestors().skip(1);
                let is_quote = |it: &Form| it.abbreviated() == Some("quote");
                if around.all(|it| is_quote(&it) || self.is_transparent(&it)) {
                    continue;
                }
                return None;
            };
            if found.place != Place::Code {
                return None;
            }
            let is_ours =
                index.bindings[found.binding].kind == BindingKind::Variable(local.variable);
            if is_ours && !found.writes {
                uses.push(self.plain_expression(&mention)?);
            }
        }
        let (_, scope) = self.scope_of(local.variable, local.value.expr)?;
        let mut references = self.parts_of(scope);
        references.retain(|&it| self.program()[it] == Expr::Variable(local.variable));
        // `case` tests its key once for each clause.
        let is_written = |&it: &ExprId| {
            uses.iter().any(|found| {
                let is_key = crate::slot::Slot::of(&found.form).filter(|it| it.is(&["case"], 1));
                let is_test = is_key
                    .is_some_and(|key| key.around.span().contains(self.span_of(it)))
                    && self.is_made_by_standard_form(it);
                found.expr == it || is_test
            })
        };
        let is_recursive = |it: &Plain| local.clause.span().contains(it.form.span());
        (references.iter().all(is_written) && !uses.iter().any(is_recursive)).then_some(uses)
    }

    fn is_made_by_standard_form(&self, expr: ExprId) -> bool {
        let span = self.span_of(expr);
        let mut macro_uses = self.index().macro_uses.iter();
        !macro_uses.any(|it| it.span.contains(span))
    }

    /// Whether each copy of the value is the same object, whenever it is evaluated.
    fn can_be_copied(&self, local: &Local) -> bool {
        let (program, value) = (self.program(), &local.value);
        // A macro or a `begin` may stand for an atom too, and is not looked into.
        if value.form.is_list() {
            return false;
        }
        match program[value.expr] {
            Expr::Constant(datum) => matches!(
                program[datum],
                Datum::Null
                    | Datum::Boolean(_)
                    | Datum::Char(_)
                    | Datum::Symbol(_)
                    | Datum::Number(Number::Fixnum(_))
            ),
            Expr::Primitive(_) => true,
            // A closure may outlive a definition of the top level, which another then replaces.
            Expr::Variable(variable) => !program[variable].assigned,
            _ => false,
        }
    }

    /// A procedure that is only called may be made any number of times.
    fn is_called_lambda(&self, local: &Local, only: &Plain) -> bool {
        let call = only.form.headed_list().and_then(|it| self.as_call(&it));
        call.is_some() && matches!(self.program()[local.value.expr], Expr::Lambda(_))
    }

    /// Whether the use is evaluated once, with nothing between the value and it that matters.
    fn is_next(&self, local: &Local, only: &Plain) -> bool {
        let moved = local.value.expr;
        let following = |form: &Form| form.later_siblings().find(|it| it.kind().is_item());
        let body = || following(&local.clause.parent()?);
        let next = match (local.keyword, following(&local.clause)) {
            ("define", next) => next,
            ("let*", Some(clause)) => clause.items().nth(1),
            _ => body(),
        };
        let Some(mut next) = next else {
            return false;
        };
        if let [_, name, value] = &next.items().collect::<Vec<_>>()[..]
            && name.kind().is_symbol()
            && self.standard_head(&next) == Some("define")
        {
            next = value.clone();
        }
        let commutes = |clause: Form| {
            let value = clause
                .items()
                .nth(1)
                .and_then(|it| self.sole_expression(&it));
            clause == local.clause || value.is_some_and(|it| self.commute(moved, it.expr))
        };
        let clauses = || local.clause.parent().into_iter().flat_map(|it| it.items());
        if local.keyword == "let" && (clauses().count() > MAX_PASSED || !clauses().all(commutes)) {
            return false;
        }
        // Some systems cut several values down to one as they bind a variable.
        if next == only.form {
            let is_bound = next.parent().is_some_and(|it| it != local.holder);
            return is_bound || self.only_reads(moved);
        }
        let leading = std::iter::successors(Some(only.clone()), |it| self.led_by(it, moved));
        leading.take(MAX_PASSED).any(|it| it.form == next)
    }

    /// Whether a name in the value would mean something else at the use.
    fn would_capture(&self, local: &Local, at: &Plain) -> bool {
        let names = self.names_in(&local.value);
        for (_, around) in self.nesting().outwards(at.expr) {
            let bound = self.bound_by(around);
            let is_last = bound.contains(&local.variable);
            // The value of a definition is in the scope of its neighbours already.
            if is_last && local.keyword == "define" {
                return false;
            }
            let mut others = bound.iter().filter(|&&it| it != local.variable);
            if others.any(|&it| names.contains(&self.program()[it].name)) {
                return true;
            }
            if is_last {
                return false;
            }
        }
        true
    }

    /// The `let` after these edits of its uses, less the clause; or its body, if that is all it has.
    fn without_clause(&self, file: &SourceFile, local: &Local, mut edits: Vec<Edit>) -> String {
        let has_comment = |form: &Form| form.children().any(|it| it.is_comment());
        if let [_, clauses, body] = &local.holder.items().collect::<Vec<_>>()[..]
            && clauses.items().count() == 1
            && !has_comment(&local.holder)
            && !has_comment(clauses)
            && self.plain_expression(body).is_some()
        {
            return file.edited(body.span(), edits);
        }
        edits.push(file.removal(local.clause.span()));
        file.edited(local.holder.span(), edits)
    }
}

/// Whether it may bind a name that is no variable of the expanded code.
fn binds_unseen_names(form: &Form) -> bool {
    let head = form.head().unwrap_or_default();
    let imports = ["import", "include", "module", "require", "cond-expand"];
    form.is_macro_definition()
        || head.starts_with("define-record")
        || imports.iter().any(|it| head.contains(it))
}
