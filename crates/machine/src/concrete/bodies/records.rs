//! R6RS's procedures that make record types and look into them.

use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::record_type::{FIELD_NAMES, NAME, PARENT, UID};
use crate::concrete::value::Value;

bodies! { machine;
    "make-record-type-descriptor" [name, parent, uid, _, _, fields] => {
        name.symbol()?;
        if parent != Value::False {
            machine.type_field(parent, NAME)?;
        }
        // Each field is `(mutable name)` or `(immutable name)`.
        let mut names = Vec::new();
        for field in machine.elements::<Value>(fields, &[])? {
            match machine.items(field)?[..] {
                [_, name @ Value::Symbol(_)] => names.push(name),
                _ => return Err(Fault::expected("a field specifier", field)),
            }
        }
        let names = machine.list(&names, Value::Null);
        machine.record_type([name, parent, names, uid])
    };
    "record-type-descriptor?" [object] => matches!(object, Value::RecordType(_));
    "record?" [object, ref record_type @ ..] => match *record_type {
        [record_type] => machine.instance(object, record_type).is_some(),
        _ => matches!(object, Value::Record(_)),
    };
    "record-rtd" [record] => match record {
        Value::Record(address) => machine.heap.fields(address)[0],
        _ => return Err(Fault::expected("a record", record)),
    };
    "record-type-name" [record_type] => machine.type_field(record_type, NAME)?;
    "record-type-parent" [record_type] => machine.type_field(record_type, PARENT)?;
    "record-type-uid" [record_type] => machine.type_field(record_type, UID)?;
    "record-type-field-names" [record_type] => {
        let names = machine.items(machine.type_field(record_type, FIELD_NAMES)?)?;
        machine.vector(&names)
    };
}

impl Concrete {
    fn type_field(&self, record_type: Value, field: usize) -> Result<Value, Fault> {
        match record_type {
            Value::RecordType(address) => Ok(self.heap.fields(address)[field]),
            _ => Err(Fault::expected("a record type", record_type)),
        }
    }
}
