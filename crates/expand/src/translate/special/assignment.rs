//! `set!` and `fluid-let`.

use ir::{Cause, Expr, ExprId, VarId};

use super::lets::Steps;
use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::index::BindingId;
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::translate::Expander;
use crate::translate::emit::{Arity, Exprs};
use crate::translate::names::Access;

impl Expander<'_> {
    pub(crate) fn assignment(
        &mut self,
        form: Form,
        target: Form,
        value: Form,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let qualified = self.qualified_binding(target, scope);
        let named = qualified.or_else(|| Some((target, self.binding_of(target, scope)?)));
        let Some((name, binding)) = named else {
            return self.general_assignment(form, target, value, scope);
        };
        match self.denotation(binding) {
            // As with `identifier-syntax` or `make-variable-transformer`, the macro gets the whole
            // `set!`.
            Denotation::Macro(id) if self.takes_assignment(id) => {
                return Ok(self.macro_expression(form, (name, binding), scope));
            }
            Denotation::Macro(_) | Denotation::Keyword(_) if self.is_closed() => {
                return malformed(
                    name,
                    format!(
                        "`{}` is syntax, and cannot be assigned",
                        self.forms.spelling(name)
                    ),
                );
            }
            _ => {}
        }
        let variable = self.assigned_variable(name, binding);
        let value = self.expression(value, scope);
        Ok(match variable {
            Some(variable) => self
                .program
                .add(Expr::Set { variable, value }, self.origin(form)),
            // The variable is not one of the program's, so unknown code can read the value.
            None => self.hand_over(self.scopes[binding].name, &[value]),
        })
    }

    fn assigned_variable(&mut self, name: Form, binding: BindingId) -> Option<VarId> {
        self.note(name, binding, Access::Writes);

        match self.denotation(binding) {
            Denotation::Standard(row) => self.assigned_standard(row),
            _ => self.variable_of(name, binding),
        }
    }

    /// SRFI 17's `(set! (accessor operand ...) value)`, whose setter is not known.
    fn general_assignment(
        &mut self,
        form: Form,
        target: Form,
        value: Form,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        // Guile has SRFI 17 built in, and an import that we cannot see may bring it.
        let is_strict = self.is_closed() && !self.has(Ways::GENERAL_SET);
        let parts = self.forms.items(target).unwrap_or_default();
        if is_strict || parts.is_empty() {
            return malformed(target, "only a variable can be assigned");
        }
        let setter = self.symbol("setter");
        let accessor = self
            .binding_of(parts[0], scope)
            .map(|binding| self.denotation(binding));
        // If the accessor may be a macro, its operands need not be expressions.
        if !matches!(
            accessor,
            None | Some(Denotation::Variable(_) | Denotation::Standard(_))
        ) {
            return Ok(self.unknown_form(form, scope, Cause::Form(setter)));
        }
        let operands = self.expressions(&[&parts[..], &[value]].concat(), scope);
        Ok(self.hand_over(setter, &operands))
    }

    pub(crate) fn fluid_let(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.let_bindings(list, Steps::Forbidden)?;
        self.needs_body(form, body)?;
        // `(let ((saved value) ...) (dynamic-wind swap (lambda () body ...) swap))`, where `swap`
        // exchanges each variable with its `saved`. So a continuation may leave and come back.
        let saved = self.temporaries("saved", bindings.len());
        let (mut targets, mut values) = (Vec::new(), Exprs::new());
        for binding in &bindings {
            let target = self
                .binding_of(binding.name, scope)
                .expect("a binding starts with an identifier");
            targets.push((
                self.assigned_variable(binding.name, target),
                self.scopes[target].name,
            ));
            values.push(self.value_or_nothing(binding.value, scope));
        }
        let swaps: Exprs = (targets.into_iter().zip(&saved))
            .map(|((target, name), &saved)| {
                let incoming = self.value_of(saved);
                let Some(target) = target else {
                    return self.hand_over(name, &[incoming]);
                };
                let (kept, current) = (self.temporary("kept"), self.value_of(target));
                let outgoing = self.value_of(kept);
                let steps = [(target, incoming), (saved, outgoing)]
                    .map(|(variable, value)| self.emit(Expr::Set { variable, value }));
                let steps = self.in_order(&steps);
                self.bind_values(&[kept], &[current], steps)
            })
            .collect();
        let (swap, swaps) = (self.temporary("swap"), self.in_order(&swaps));
        let procedure = self.derived(&[], Arity::Fixed, swaps);
        let operands = [
            self.value_of(swap),
            self.thunk(|this| this.body(body, scope)),
            self.value_of(swap),
        ];
        let wound = self.call_standard("dynamic-wind", &operands);
        let wound = self.bind_values(&[swap], &[procedure], wound);
        Ok(self.bind_values(&saved, &values, wound))
    }
}
