//! Equivalence, booleans, records, error objects and promises.

use super::body::chain;
use crate::concrete::fault::{Class, Fault};
use crate::concrete::machine::Concrete;
use crate::concrete::record_type::PARENT;
use crate::concrete::value::Value;

bodies! { machine;
    "eq?" [left, right] => left == right;
    "eqv?" [left, right] => machine.is_eqv(left, right);
    "equal?" [left, right] => machine.is_equal(left, right)?;
    "not" [object] => matches!(object, Value::False);
    "boolean?" [object] => matches!(object, Value::False | Value::True);
    "boolean=?" [ref booleans @ ..] =>
        chain(booleans, |left, right| Ok(boolean(left)? == boolean(right)?))?;
    "procedure?" [object] =>
        matches!(object, Value::Closure(_) | Value::Primitive(_) | Value::Continuation(_));
    "values" [ref items @ ..] => machine.values(items);

    "%record-type" [name, parent, field_names, ref uid @ ..] => {
        machine.items(field_names)?;
        let uid = uid.first().copied().unwrap_or(Value::False);
        machine.record_type([name, parent, field_names, uid])
    };
    "%record" [ref type_and_fields @ ..] => match type_and_fields {
        [Value::RecordType(_), ..] => Value::Record(machine.heap.block(type_and_fields)),
        _ => return Err(super::body::unsupported(type_and_fields)),
    };
    "%record?" [object, record_type] => machine.instance(object, record_type).is_some();
    "%record-ref" [record, record_type, index] => {
        let (record, offset) = machine.record_field(record, record_type, index)?;
        machine.heap.cells[record + offset]
    };
    "%record-set!" [record, record_type, index, object] => {
        let (record, offset) = machine.record_field(record, record_type, index)?;
        machine.heap.set(record, offset, object)
    };

    "%make-error" [message, irritants] =>
        Value::Condition(machine.heap.block(&[message, irritants, Class::General.into()]));
    "error-object?" [object] => matches!(object, Value::Condition(_));
    "error-object-message" [error] => machine.error_fields(error)?[0];
    "error-object-irritants" [error] => machine.error_fields(error)?[1];
    "file-error?" [object] =>
        machine.error_fields(object).is_ok_and(|fields| fields[2] == Class::File.into());
    "read-error?" [object] =>
        machine.error_fields(object).is_ok_and(|fields| fields[2] == Class::Read.into());

    "promise?" [object] => matches!(object, Value::Promise(_));
    "%promise" [state] => Value::Promise(machine.heap.block(&[state]));
    "%promise-state" [promise] => machine.heap.cells[promise_address(promise)? + 1];
    "%set-promise-state!" [promise, state] => machine.heap.set(promise_address(promise)?, 1, state);

    "%escape" [..] => ();
    "%unknown" [] => {
        machine.has_met_unknown = true;
        Err::<Value, _>(Fault::new("this value exists only in another Scheme system", &[]))?
    };
}

fn boolean(value: Value) -> Result<Value, Fault> {
    if matches!(value, Value::False | Value::True) {
        Ok(value)
    } else {
        Err(Fault::expected("a boolean", value))
    }
}

impl Concrete {
    /// The address of a record of this type or of a subtype.
    #[inline]
    pub(super) fn instance(&self, object: Value, record_type: Value) -> Option<usize> {
        let (Value::Record(record), Value::RecordType(wanted)) = (object, record_type) else {
            return None;
        };
        // A type is made after its parent and never changes, so this chain ends.
        let mut ancestor = self.heap.cells[record + 1];
        while let Value::RecordType(address) = ancestor {
            if address == wanted {
                return Some(record);
            }
            ancestor = self.heap.fields(address)[PARENT];
        }
        None
    }

    /// The address of a record, and how far from there a field is.
    #[inline]
    fn record_field(
        &self,
        record: Value,
        record_type: Value,
        index: Value,
    ) -> Result<(usize, usize), Fault> {
        let Some(address) = self.instance(record, record_type) else {
            return Err(Fault::expected(
                &format!("a record of type {}", self.record_type_name(record_type)),
                record,
            ));
        };
        if 1 + index.index()? >= self.heap.fields(address).len() {
            return Err(Fault::out_of_range(index));
        }
        Ok((address, 2 + index.index()?))
    }

    pub(super) fn error_fields(&self, error: Value) -> Result<&[Value], Fault> {
        let Value::Condition(address) = error else {
            return Err(Fault::expected("an error object", error));
        };
        Ok(self.heap.fields(address))
    }
}

fn promise_address(promise: Value) -> Result<usize, Fault> {
    match promise {
        Value::Promise(address) => Ok(address),
        _ => Err(Fault::expected("a promise", promise)),
    }
}
