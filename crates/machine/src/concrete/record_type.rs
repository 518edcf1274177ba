//! Making record types.
//!
//! A type may have a *stamp*, which says where it was made. A machine has one type for each stamp,
//! so a record that comes from another machine in a [`Parcel`](super::Parcel) finds its own here.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::machine::Concrete;
use super::value::Value;

/// The fields of a record type.
pub const NAME: usize = 0;
pub const PARENT: usize = 1;
pub const FIELD_NAMES: usize = 2;
pub const UID: usize = 3;
pub const STAMP: usize = 4;

impl Concrete {
    /// `parts` are its fields but the stamp. The parent and the unique name may be `#f`. The unique
    /// name `#t` stands for one that only the present call has.
    pub(super) fn record_type(&mut self, parts: [Value; 4]) -> Value {
        let [name, parent, field_names, uid] = parts;
        let Some(stamp) = self.stamp(parts) else {
            let fields = [name, parent, field_names, uid, Value::False];
            return Value::RecordType(self.heap.block(&fields));
        };
        if let Some(&known) = self.record_types.get(&stamp) {
            return self.kept(known);
        }
        let uid = if uid == Value::True { name } else { uid };
        let fields = [name, parent, field_names, uid, Value::Fixnum(stamp)];
        let made = Value::RecordType(self.heap.block(&fields));
        let root = self.keep(made);
        self.record_types.insert(stamp, root);
        made
    }

    fn stamp(&mut self, parts: [Value; 4]) -> Option<i64> {
        let mut hasher = DefaultHasher::new();
        match parts[UID] {
            Value::Symbol(uid) => uid.hash(&mut hasher),
            Value::True => self.latest_call.hash(&mut hasher),
            // Like a generated symbol, it depends on the seed and on how many came before it.
            _ => {
                (self.gensym_seed?, self.gensyms).hash(&mut hasher);
                self.gensyms += 1;
            }
        }
        // After an edit the same place may define another type, which must not be taken for this.
        if let Value::RecordType(parent) = parts[PARENT] {
            self.heap.fields(parent)[STAMP].hash(&mut hasher);
        }
        let mut names = parts[FIELD_NAMES];
        while let Value::Pair(address) = names {
            let name;
            (name, names) = self.heap.halves(address);
            name.symbol().ok().hash(&mut hasher);
        }
        parts[NAME].symbol().ok().hash(&mut hasher);
        Some(hasher.finish() as i64)
    }
}
