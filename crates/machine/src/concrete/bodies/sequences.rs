//! What vectors, strings and bytevectors have in common, written once for each type of element.

use std::ops::Range;

use crate::concrete::fault::Fault;
use crate::concrete::heap::{Heap, Object};
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;

bodies! { machine;
    "vector?" [object] => matches!(object, Value::Vector(_));
    "make-vector" [count, ref fill @ ..] => machine.filled(count, fill, Value::Unspecified)?;
    "vector" [ref items @ ..] => machine.vector(items);
    "vector-length" [vector] => Value::all(&machine.heap, vector)?.len();
    "vector-ref" [vector, index] => machine.element::<Value>(vector, index)?;
    "vector-set!" [vector, index, item] => *machine.element_mut(vector, index)? = item;
    "vector->list" [vector, ref range @ ..] => machine.listed::<Value>(vector, range)?;
    "list->vector" [list] => machine.unlisted::<Value>(list)?;
    "vector-copy" [vector, ref range @ ..] => machine.copy::<Value>(vector, range)?;
    "vector-copy!" [to, at, from, ref range @ ..] =>
        machine.copy_into::<Value>(to, at, from, range)?;
    "vector-append" [ref vectors @ ..] => machine.concatenate::<Value>(vectors)?;
    "vector-fill!" [vector, fill, ref range @ ..] => machine.fill(vector, fill, range)?;

    "string?" [object] => matches!(object, Value::String(_));
    "make-string" [count, ref fill @ ..] => machine.filled(count, fill, ' ')?;
    "string" [ref chars @ ..] => machine.sequence_of::<char>(chars)?;
    "string-length" [string] => char::all(&machine.heap, string)?.len();
    "string-ref" [string, index] => machine.element::<char>(string, index)?;
    "string-set!" [string, index, item] => *machine.element_mut(string, index)? = item.char()?;
    "string->list" [string, ref range @ ..] => machine.listed::<char>(string, range)?;
    "list->string" [list] => machine.unlisted::<char>(list)?;
    "substring" [string, ref range @ ..] => machine.copy::<char>(string, range)?;
    "string-copy" [string, ref range @ ..] => machine.copy::<char>(string, range)?;
    "string-copy!" [to, at, from, ref range @ ..] =>
        machine.copy_into::<char>(to, at, from, range)?;
    "string-append" [ref strings @ ..] => machine.concatenate::<char>(strings)?;
    "string-fill!" [string, fill, ref range @ ..] => machine.fill(string, fill.char()?, range)?;

    "bytevector?" [object] => matches!(object, Value::Bytevector(_));
    "make-bytevector" [count, ref fill @ ..] => match *fill {
        // R6RS lets the fill be a signed byte.
        [Value::Fixnum(signed @ -128..0)] => machine.filled(count, &[], signed as u8)?,
        _ => machine.filled(count, fill, 0u8)?,
    };
    "bytevector" [ref bytes @ ..] => machine.sequence_of::<u8>(bytes)?;
    "bytevector-length" [bytevector] => u8::all(&machine.heap, bytevector)?.len();
    "bytevector-u8-ref" [bytevector, index] => machine.element::<u8>(bytevector, index)?;
    "bytevector-u8-set!" [bytevector, index, byte] =>
        *machine.element_mut(bytevector, index)? = u8::of(byte)?;
    "bytevector-copy" [bytevector, ref range @ ..] => machine.copy::<u8>(bytevector, range)?;
    "bytevector-copy!" [to, at, from, ref range @ ..] =>
        machine.copy_into::<u8>(to, at, from, range)?;
    "bytevector-append" [ref bytevectors @ ..] => machine.concatenate::<u8>(bytevectors)?;

    "vector->string" [vector, ref range @ ..] => {
        let items = machine.elements::<Value>(vector, range)?;
        machine.sequence_of::<char>(&items)?
    };
    "string->vector" [string, ref range @ ..] => {
        let items = machine.element_values::<char>(string, range)?;
        machine.vector(&items)
    };
    "utf8->string" [bytevector, ref range @ ..] => {
        let bytes = machine.elements::<u8>(bytevector, range)?;
        machine.string(str::from_utf8(&bytes).map_err(|_| Fault::expected("UTF-8", bytevector))?)?
    };
    "string->utf8" [string, ref range @ ..] => {
        let text = machine.text_in(string, range)?;
        machine.heap.bytevector(text.into_bytes())
    };
}

pub trait Element: Copy + Into<Value> {
    fn of(value: Value) -> Result<Self, Fault>;
    fn all(heap: &Heap, sequence: Value) -> Result<&[Self], Fault>;
    fn all_mut(heap: &mut Heap, sequence: Value) -> Result<&mut [Self], Fault>;
    fn sequence(heap: &mut Heap, elements: Vec<Self>) -> Value;
}

impl Element for Value {
    fn of(value: Value) -> Result<Value, Fault> {
        Ok(value)
    }

    fn all(heap: &Heap, vector: Value) -> Result<&[Value], Fault> {
        let Value::Vector(address) = vector else {
            return Err(Fault::expected("a vector", vector));
        };
        Ok(heap.fields(address))
    }

    #[inline]
    fn all_mut(heap: &mut Heap, vector: Value) -> Result<&mut [Value], Fault> {
        let Value::Vector(address) = vector else {
            return Err(Fault::expected("a vector", vector));
        };
        // Every write to a vector comes this way, so a watch misses none.
        heap.touch(vector);
        Ok(heap.fields_mut(address))
    }

    fn sequence(heap: &mut Heap, items: Vec<Value>) -> Value {
        Value::Vector(heap.block(&items))
    }
}

/// Implements [`Element`] for a type whose sequences are objects outside the cells.
macro_rules! packed_element {
    ($element:ty, $variant:ident, $noun:literal, $of:expr) => {
        impl Element for $element {
            fn of(value: Value) -> Result<Self, Fault> {
                $of(value)
            }

            fn all(heap: &Heap, sequence: Value) -> Result<&[Self], Fault> {
                let Some(Object::$variant(elements)) = heap.object_of(sequence) else {
                    return Err(Fault::expected($noun, sequence));
                };
                Ok(elements)
            }

            fn all_mut(heap: &mut Heap, sequence: Value) -> Result<&mut [Self], Fault> {
                heap.touch(sequence);
                let Some(Object::$variant(elements)) = heap.object_mut(sequence) else {
                    return Err(Fault::expected($noun, sequence));
                };
                Ok(elements)
            }

            fn sequence(heap: &mut Heap, elements: Vec<Self>) -> Value {
                Value::$variant(heap.object(Object::$variant(elements)))
            }
        }
    };
}

packed_element!(char, String, "a string", Value::char);
packed_element!(u8, Bytevector, "a bytevector", byte);

fn byte(value: Value) -> Result<u8, Fault> {
    if let Value::Fixnum(byte @ 0..=255) = value {
        Ok(byte as u8)
    } else {
        Err(Fault::expected("a byte", value))
    }
}

/// The range that an optional start and end select from a sequence of this length.
pub fn range_in(length: usize, bounds: &[Value]) -> Result<Range<usize>, Fault> {
    let bound = |position: usize, default, limit| match bounds.get(position) {
        Some(&bound) if bound.index()? > limit => Err(Fault::out_of_range(bound)),
        Some(&bound) => bound.index(),
        None => Ok(default),
    };
    // The end is checked first, since it is the limit for the start.
    let end = bound(1, length, length)?;
    Ok(bound(0, 0, end)?..end)
}

impl Concrete {
    #[inline]
    fn element<T: Element>(&self, sequence: Value, index: Value) -> Result<T, Fault> {
        let element = T::all(&self.heap, sequence)?.get(index.index()?);
        element.copied().ok_or_else(|| Fault::out_of_range(index))
    }

    #[inline]
    fn element_mut<T: Element>(&mut self, sequence: Value, index: Value) -> Result<&mut T, Fault> {
        T::all_mut(&mut self.heap, sequence)?
            .get_mut(index.index()?)
            .ok_or_else(|| Fault::out_of_range(index))
    }

    /// A copy of the elements between optional bounds.
    pub(super) fn elements<T: Element>(
        &mut self,
        sequence: Value,
        bounds: &[Value],
    ) -> Result<Vec<T>, Fault> {
        let range = range_in(T::all(&self.heap, sequence)?.len(), bounds)?;
        self.reserve::<T>(range.len())?;
        Ok(T::all(&self.heap, sequence)?[range].to_vec())
    }

    fn element_values<T: Element>(
        &mut self,
        sequence: Value,
        bounds: &[Value],
    ) -> Result<Vec<Value>, Fault> {
        let elements = self.elements::<T>(sequence, bounds)?;
        self.reserve::<Value>(elements.len())?;
        Ok(elements.into_iter().map(T::into).collect())
    }

    fn filled<T: Element>(
        &mut self,
        count: Value,
        fill: &[Value],
        default: T,
    ) -> Result<Value, Fault> {
        let fill = fill.first().map_or(Ok(default), |&fill| T::of(fill))?;
        self.reserve::<T>(count.index()?)?;
        Ok(T::sequence(&mut self.heap, vec![fill; count.index()?]))
    }

    fn sequence_of<T: Element>(&mut self, items: &[Value]) -> Result<Value, Fault> {
        let elements = items
            .iter()
            .map(|&item| T::of(item))
            .collect::<Result<_, _>>()?;
        Ok(T::sequence(&mut self.heap, elements))
    }

    fn listed<T: Element>(&mut self, sequence: Value, bounds: &[Value]) -> Result<Value, Fault> {
        let items = self.element_values::<T>(sequence, bounds)?;
        self.reserve::<[Value; 2]>(items.len())?;
        Ok(self.list(&items, Value::Null))
    }

    fn unlisted<T: Element>(&mut self, list: Value) -> Result<Value, Fault> {
        let items = self.items(list)?;
        self.sequence_of::<T>(&items)
    }

    fn copy<T: Element>(&mut self, sequence: Value, bounds: &[Value]) -> Result<Value, Fault> {
        let elements = self.elements(sequence, bounds)?;
        Ok(T::sequence(&mut self.heap, elements))
    }

    fn copy_into<T: Element>(
        &mut self,
        to: Value,
        at: Value,
        from: Value,
        bounds: &[Value],
    ) -> Result<(), Fault> {
        // The source is copied out first, so it may overlap the target.
        let elements = self.elements::<T>(from, bounds)?;
        let target = T::all_mut(&mut self.heap, to)?
            .get_mut(at.index()?..)
            .and_then(|rest| rest.get_mut(..elements.len()));
        target
            .ok_or_else(|| Fault::new("no room for the copy at index", &[at]))?
            .copy_from_slice(&elements);
        Ok(())
    }

    pub(super) fn concatenate<T: Element>(&mut self, sequences: &[Value]) -> Result<Value, Fault> {
        let lengths = sequences
            .iter()
            .map(|&sequence| Ok(T::all(&self.heap, sequence)?.len()));
        let length = lengths.sum::<Result<usize, Fault>>()?;
        self.reserve::<T>(length)?;
        let mut elements = Vec::with_capacity(length);
        for &sequence in sequences {
            elements.extend_from_slice(T::all(&self.heap, sequence)?);
        }
        Ok(T::sequence(&mut self.heap, elements))
    }

    fn fill<T: Element>(
        &mut self,
        sequence: Value,
        fill: T,
        bounds: &[Value],
    ) -> Result<(), Fault> {
        let range = range_in(T::all(&self.heap, sequence)?.len(), bounds)?;
        self.spend(range.len() / 16)?;
        T::all_mut(&mut self.heap, sequence)?[range].fill(fill);
        Ok(())
    }
}
