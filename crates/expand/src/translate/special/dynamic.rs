//! The forms that hand a thunk to a procedure of the prelude.

use ir::ExprId;

use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::translate::Expander;
use crate::translate::emit::{Arity, Exprs};

impl Expander<'_> {
    pub(crate) fn promise(&mut self, maker: &str, value: Form, scope: ScopeId) -> ExprId {
        let thunk = self.thunk(|this| this.expression(value, scope));
        self.call_standard(maker, &[thunk])
    }

    pub(crate) fn guard(
        &mut self,
        form: Form,
        handler: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let items = self.forms.items(handler).unwrap_or_default();
        let Some((&name, clauses)) = items
            .split_first()
            .filter(|(name, _)| self.forms.name(**name).is_some())
        else {
            return malformed(handler, "");
        };
        self.needs_body(form, body)?;
        // `(guard (name clause ...) body ...)` gives `%guard` a thunk for the body and
        // `(lambda (name reraise) (cond clause ... (else (reraise))))`.
        let inner = self.scope_of(handler, scope);
        let raised = self.bind_local(name, name, inner);
        let reraise = self.temporary("reraise");
        // The context is put back, so that the body is not taken to be in the last clause's arm.
        let choice = self.in_context(self.context, |this| {
            this.cond(handler, clauses, inner, |this| {
                this.call_variable(reraise, &[])
            })
        })?;
        let operands = [
            self.thunk(|this| this.body(body, scope)),
            self.derived(&[raised, reraise], Arity::Fixed, choice),
        ];
        Ok(self.call_standard("%guard", &operands))
    }

    pub(crate) fn parameterize(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.pairs(list)?;
        self.needs_body(form, body)?;
        // All operands are evaluated, and all values converted, before any parameter changes.
        let [parameters, given, converted] =
            ["parameter", "value", "converted"].map(|name| self.temporaries(name, bindings.len()));
        let (parameter_forms, value_forms): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
        let operands = self.expressions(&[parameter_forms, value_forms].concat(), scope);
        let conversions: Exprs = (parameters.iter().zip(&given))
            .map(|(&parameter, &value)| {
                let operands = self.values_of(&[parameter, value]);
                self.call_standard("%parameter-convert", &operands)
            })
            .collect();
        let body = self.body(body, scope);
        let body = parameters
            .iter()
            .zip(&converted)
            .rfold(body, |body, (&parameter, &value)| {
                let operands = [
                    self.value_of(parameter),
                    self.value_of(value),
                    self.derived(&[], Arity::Fixed, body),
                ];
                self.call_standard("%parameterize", &operands)
            });
        let body = self.bind_values(&converted, &conversions, body);
        Ok(self.bind_values(&[parameters, given].concat(), &operands, body))
    }
}
