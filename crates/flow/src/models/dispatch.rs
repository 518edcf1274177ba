//! Choosing the model for a call.

use ir::{Expr, ExprId};
use machine::Arguments;
use standard::{Kinds, Model, Sameness, Signature};

use super::at::At;
use super::terms::Call;
use crate::domain::{Thing, Value};
use crate::engine::{Abstract, Engine};
use crate::facts::Constant;

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    pub fn model(
        &mut self,
        model: &Model,
        signature: &Signature,
        arguments: Arguments<Value>,
    ) -> Value {
        let call = Call {
            signature,
            arguments,
        };
        let domain = &mut self.machine.domain;
        let exact = match arguments.more {
            None => Some(arguments.fixed),
            Some(_) => None,
        };
        match (model, exact) {
            (&Model::Test { always, sometimes }, _) => {
                domain.boolean(domain.test(call.argument(0), always, sometimes))
            }
            (&Model::Same(sameness), Some(&[left, right])) => self.same(sameness, left, right),
            (&Model::Compare(comparison), Some(&[left, right])) => {
                domain.boolean(domain.compare(comparison, left, right))
            }
            (&Model::Compare(comparison), Some(&[number])) if !signature.rest => {
                // `zero?`, `positive?` and their kin compare with 0.
                let zero = domain.constant(Constant::Integer(0), Kinds::INTEGER);
                domain.boolean(domain.compare(comparison, number, zero))
            }
            // With any other number of arguments, both answers are allowed.
            (Model::Same(_) | Model::Compare(_), _) => domain.any(Kinds::BOOLEAN),
            (Model::Flow(flow), _) => self.whole_term(flow, call),
            (Model::List, _) => self.list(arguments),
            (Model::DottedList, _) => self.dotted_list(arguments),
            (Model::Append, _) => self.append(arguments),
            (Model::Vector, _) => self.vector(arguments),
            (Model::Values, _) => self.values(arguments),
            (Model::RecordType, Some(&[_, parent, _, uid])) => self.nongenerative_type(parent, uid),
            (Model::RecordType, Some(&[_, parent, ..])) => self.record_type(parent),
            (Model::Record, Some([class, fields @ ..])) => self.record(*class, fields),
            (Model::IsRecord, Some(&[record, class])) => self.is_record(record, class),
            (Model::RecordRef, Some(&[record, class, index])) => {
                self.record_ref(record, class, index)
            }
            (Model::RecordSet, Some(&[record, class, index, value])) => {
                self.record_set(record, class, index, value)
            }
            (
                Model::RecordType
                | Model::Record
                | Model::IsRecord
                | Model::RecordRef
                | Model::RecordSet,
                _,
            ) => {
                // Without the exact arguments it is not known which is the type and which a field.
                let all = self.join_all(arguments);
                self.give_up(&[all])
            }
        }
    }

    /// No value can say "any symbol but this one", so a test that repeats a failed one is decided
    /// by the guards.
    fn same(&mut self, sameness: Sameness, left: Value, right: Value) -> Value {
        let Abstract {
            program,
            layout,
            domain,
            ..
        } = &mut *self.machine;
        let is_excluded = |operand: ExprId, other: Value| match domain
            .sole_member(other)
            .map(|atom| domain.thing(atom))
        {
            Some(Thing::Constant(constant)) => layout
                .guard(operand)
                .is_some_and(|guard| guard.excluded.contains(&constant)),
            _ => false,
        };
        if let Expr::Call(parts) = program[self.site.expr]
            && let [_, first, second] = program[parts]
            && program.is_atomic(self.site.expr)
            && (is_excluded(first, right) || is_excluded(second, left))
        {
            return domain.any(Kinds::FALSE);
        }
        domain.boolean(domain.same(sameness, left, right))
    }
}
