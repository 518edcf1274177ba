//! The members of abstract values.

use ir::{ExprId, LambdaId};
use standard::{Kinds, Primitive};

use crate::address::{Address, Env};
use crate::facts::{Constant, Procedure};

/// An interned [`Thing`]. Its kind is in the top bits, so a sorted set keeps each kind together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

const KIND_SHIFT: u32 = 27;
/// Clear in a merged object, which therefore sorts first among its kind.
const UNMERGED: u32 = 1 << 26;

impl Atom {
    pub(super) fn new(kind: Kinds, index: usize) -> Atom {
        Atom(Atom::merged(kind, index).0 | UNMERGED)
    }

    pub(super) fn merged(kind: Kinds, index: usize) -> Atom {
        Atom(kind.bits().trailing_zeros() << KIND_SHIFT | index as u32)
    }

    pub fn kind(self) -> Kinds {
        Kinds::from_bits_retain(1 << (self.0 >> KIND_SHIFT))
    }

    pub fn index(self) -> usize {
        (self.0 & (UNMERGED - 1)) as usize
    }

    pub fn is_merged(self) -> bool {
        self.0 & UNMERGED == 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Thing {
    Constant(Constant),
    Closure(LambdaId, Env),
    Primitive(Primitive),
    /// A captured continuation: the address that receives its values, and where it was captured.
    Continuation(Address, Env),
    /// A procedure that an earlier pass knows of, with an environment that this one does not have.
    Foreign(Procedure),
    Object(Object),
    /// Stands for its members: objects of one kind, merged ones too, that met in too large a set.
    Merged,
}

/// All the containers that one part of one expression makes in one activation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Object {
    pub expr: ExprId,
    pub env: Env,
    pub part: u32,
    /// The type of a record, or the parent of a record type.
    pub class: Option<Atom>,
    pub count: Count,
}

/// How many containers each evaluation makes. Counting and strong update rely on `One`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    One,
    Many,
}

/// Names a field of an object. Other than these, a field is named by its index.
pub mod field {
    pub const CAR: u32 = 0;
    pub const CDR: u32 = 1;
    /// Everything in a vector, for a read at an index that is not known.
    pub const EVERY_SLOT: u32 = 1 << 30;
    /// What was stored in a vector at an index that is not known, and so may be at any.
    pub const ANY_SLOT: u32 = EVERY_SLOT + 1;
    /// The values of all the continuation marks whose key is this record.
    pub const MARKED: u32 = EVERY_SLOT + 2;

    /// All the keys of a table, all its values, and the procedures by which it compares keys.
    pub const KEYS: u32 = 0;
    pub const VALUES: u32 = 1;
    pub const FUNCTIONS: u32 = 3;
    /// The values that a table was made with, which may be those of any key.
    pub const FIRST_VALUES: u32 = 4;
    /// A table's entries whose keys may start with anything. Its buckets are the fields after this.
    pub const LOOSE_ENTRIES: u32 = 5;
}
