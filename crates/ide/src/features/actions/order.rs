//! The forms that start by evaluating one of their parts, exactly once.

use ir::Expr;

use super::plain::Plain;
use crate::Analysis;
use crate::form::Form;
use crate::slot::Slot;

/// Each form that code is moved past, or out of, costs a look at the whole index.
pub(super) const MAX_PASSED: usize = 40;

impl Analysis {
    /// The expression just around the code, if that would do the same with the code evaluated
    /// before it. The code then gives one value, and no name is bound between the two.
    pub(super) fn led_by(&self, code: &Plain, moved: ir::ExprId) -> Option<Plain> {
        let slot = Slot::of(&code.form)?;
        let is_wide = |list: &Form| list.items().nth(MAX_PASSED).is_some();
        let commutes = |other: &Form| {
            let other = self.sole_expression(other);
            other.is_some_and(|it| self.commute(moved, it.expr))
        };
        let keyword = self.standard_head(&slot.around).unwrap_or_default();
        if let ("if" | "when" | "unless" | "case" | "and" | "or", 1) | ("set!", 2) =
            (keyword, slot.index)
        {
            // `(and x)` gives all the values of `x`, and `(set! (f y) x)` evaluates more.
            let is_plain = match keyword {
                "set!" => slot.around.items().nth(1)?.kind().is_symbol(),
                _ => slot.around.items().count() > 2,
            };
            return is_plain.then(|| self.sole_expression(&slot.around))?;
        }
        if let Some(call) = self.as_call(&slot.around) {
            // A system evaluates the operands in an order of its own, which must not show.
            let mut others = slot.around.items().filter(|it| *it != code.form);
            return (!is_wide(&slot.around) && others.all(|it| commutes(&it))).then_some(call);
        }
        let outer = slot.outer()?;
        if slot.index == 0 && outer.index == 1 && self.standard_head(&outer.around) == Some("cond")
        {
            // SRFI 61 takes several values from the test.
            let is_arrow = |it: Form| it.token_text() == "=>";
            let takes_several = slot.around.items().skip(2).any(is_arrow);
            return (!takes_several).then(|| self.sole_expression(&outer.around))?;
        }
        // A value of `let`, whose list of clauses follows the keyword or the name of a loop.
        let (clauses, form) = (&outer.around, outer.around.parent()?);
        let first_list = form.items().find(Form::is_list)?;
        if slot.index != 1 || first_list != *clauses {
            return None;
        }
        let is_first = match self.standard_head(&form)? {
            "let*" => outer.index == 0,
            "let" if !is_wide(clauses) => {
                let mut others = clauses.items().filter(|it| *it != slot.around);
                others.all(|it| it.items().nth(1).is_some_and(|value| commutes(&value)))
            }
            _ => false,
        };
        is_first.then(|| self.sole_expression(&form))?
    }

    /// The form, if it is a call whose items are its operator and its operands.
    pub(super) fn as_call(&self, form: &Form) -> Option<Plain> {
        let call = self.sole_expression(form)?;
        let Expr::Call(parts) = self.program()[call.expr] else {
            return None;
        };
        let spans = self.program()[parts].iter().map(|&it| self.span_of(it));
        let is_call = form.is_list()
            && spans.len() == form.items().count()
            && spans
                .zip(form.items())
                .all(|(part, item)| item.span().contains(part));
        is_call.then_some(call)
    }
}
