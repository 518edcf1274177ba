//! `eqv?`, and an `equal?` that ends on cyclic data.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use standard::Sameness;

use super::fault::Fault;
use super::heap::Object;
use super::machine::Concrete;
use super::value::Value;

/// Comparisons that go on for longer than this start to look out for cycles.
const UNCHECKED_WORK: usize = 2000;

impl Concrete {
    #[inline]
    pub(super) fn is_eqv(&self, left: Value, right: Value) -> bool {
        match (left, right) {
            // Equal numbers can be at two addresses, and NaNs can differ in their bits.
            (Value::Number(_), Value::Number(_)) | (Value::Flonum(_), Value::Flonum(_)) => {
                let numbers = (self.heap.number(left), self.heap.number(right));
                matches!(numbers, (Ok(left), Ok(right)) if left.is_eqv(&right))
            }
            _ => left == right,
        }
    }

    #[inline]
    pub(super) fn is_equal(&mut self, left: Value, right: Value) -> Result<bool, Fault> {
        if left.is_immediate() || right.is_immediate() {
            return Ok(self.is_eqv(left, right));
        }
        let mut work = 0;
        let equal = self.compare(left, right, &mut work);
        self.spend(work / 4)?;
        Ok(equal)
    }

    #[inline]
    pub(super) fn is_same(
        &mut self,
        left: Value,
        right: Value,
        sameness: Sameness,
    ) -> Result<bool, Fault> {
        match sameness {
            Sameness::Eq => Ok(left == right),
            Sameness::Eqv => Ok(self.is_eqv(left, right)),
            Sameness::Equal => self.is_equal(left, right),
        }
    }

    fn compare(&self, left: Value, right: Value, work: &mut usize) -> bool {
        let mut pending: SmallVec<[_; 16]> = smallvec![(left, right)];
        let mut assumed = Classes::default();
        while let Some((left, right)) = pending.pop() {
            // Two values that are already taken to be equal need no second look: if they differ,
            // the first look will find it.
            if self.is_eqv(left, right) || (*work > UNCHECKED_WORK && !assumed.unite(left, right)) {
                continue;
            }
            let (size, same) = match (left, right) {
                (Value::Pair(left), Value::Pair(right)) => {
                    let (left, right) = (self.heap.halves(left), self.heap.halves(right));
                    // The cars come off first, so a long list keeps the stack short.
                    pending.extend([(left.1, right.1), (left.0, right.0)]);
                    (1, true)
                }
                (Value::Vector(left), Value::Vector(right))
                | (Value::Box(left), Value::Box(right)) => {
                    let (left, right) = (self.heap.fields(left), self.heap.fields(right));
                    pending.extend(left.iter().copied().zip(right.iter().copied()));
                    (left.len(), left.len() == right.len())
                }
                _ => match (self.heap.object_of(left), self.heap.object_of(right)) {
                    (Some(Object::String(left)), Some(Object::String(right))) => {
                        (left.len() / 16, left == right)
                    }
                    (Some(Object::Bytevector(left)), Some(Object::Bytevector(right))) => {
                        (left.len() / 64, left == right)
                    }
                    _ => (0, false),
                },
            };
            *work += size;
            if !same {
                return false;
            }
        }
        true
    }
}

/// A union-find forest of the values that are taken to be equal, unless their parts prove
/// otherwise.
#[derive(Default)]
struct Classes(FxHashMap<Value, Value>);

impl Classes {
    /// Whether they were in different classes.
    fn unite(&mut self, left: Value, right: Value) -> bool {
        let (left, right) = (self.root(left), self.root(right));
        left != right && self.0.insert(left, right).is_none()
    }

    fn root(&mut self, mut value: Value) -> Value {
        while let Some(&parent) = self.0.get(&value) {
            // Shortening the path keeps later searches quick.
            if let Some(&grandparent) = self.0.get(&parent) {
                self.0.insert(value, grandparent);
            }
            value = parent;
        }
        value
    }
}
