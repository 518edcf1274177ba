//! Forms that stand for a value of the system: `$primitive` and `record-constructor-descriptor`.

use ir::{Cause, Datum, ExprId};

use super::Expander;
use super::names::Access;
use crate::form::{Form, Parsed, malformed};
use crate::ids::{ScopeId, Var};
use crate::interface::chez_primitive;
use crate::scope::Denotation;
use crate::store::Mode;

impl Expander<'_> {
    /// Chez Scheme's `($primitive [level] name)`, whatever the name means where it stands.
    pub(super) fn primitive(&mut self, form: Form, name: Form) -> Parsed<ExprId> {
        let Some(symbol) = self.forms.identifier(name) else {
            return malformed(name, "expected the name of a primitive");
        };
        let Some(row) = chez_primitive(symbol.as_str()) else {
            return Ok(self.unknown_value(symbol, self.origin(form)));
        };
        // In a template the name may be a pattern variable, whose text is some other occurrence.
        if self.forms.is_written(form) {
            let binding = self.shared(|mut store| store.standard_binding(row));
            self.note(name, binding, Access::Reads);
        }
        Ok(self.standard_reference(row, self.origin(form)))
    }

    pub(super) fn constructor_descriptor(
        &mut self,
        form: Form,
        name: Form,
        scope: ScopeId,
    ) -> ExprId {
        let binding = self.binding_of(name, scope);
        let record = match binding.map(|binding| self.denotation(binding)) {
            Some(Denotation::Variable(Var::Global(global))) => {
                self.modules[global].record.as_deref().cloned()
            }
            _ => None,
        };
        let (Some(record), Mode::ForMacros) = (record, self.context.mode) else {
            // Whoever gets the descriptor can call the type's protocol with anything.
            let cause = Cause::Form(self.symbol("record-constructor-descriptor"));
            return self.unknown_with(&[form], scope, cause, &[], |this| {
                Some(this.expression(name, scope))
            });
        };
        let maker = match record.maker {
            Some(maker) => self.value_of(maker),
            None => self.constant(Datum::Boolean(false)),
        };
        let operands = [self.value_of(record.descriptor), maker];
        self.call_standard("%constructor-descriptor", &operands)
    }
}
