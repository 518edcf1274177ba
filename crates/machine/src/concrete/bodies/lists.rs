//! Pairs and lists.

use standard::Sameness::{self, Eq, Equal, Eqv};

use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;

bodies! { machine;
    "pair?" [object] => matches!(object, Value::Pair(_));
    "null?" [object] => matches!(object, Value::Null);
    "list?" [object] => machine.walk(object, |_, _| Ok(true))? == Some(Value::Null);
    "cons" [car, cdr] => machine.heap.cons(car, cdr);
    "car" [pair] => machine.heap.cells[pair.pair()?];
    "cdr" [pair] => machine.heap.cells[pair.pair()? + 1];
    "set-car!" [pair, object] => machine.heap.set(pair.pair()?, 0, object);
    "set-cdr!" [pair, object] => machine.heap.set(pair.pair()?, 1, object);
    "caar" [pair] => machine.follow(pair, b"aa")?;
    "cadr" [pair] => machine.follow(pair, b"ad")?;
    "cdar" [pair] => machine.follow(pair, b"da")?;
    "cddr" [pair] => machine.follow(pair, b"dd")?;
    "caaar" [pair] => machine.follow(pair, b"aaa")?;
    "caadr" [pair] => machine.follow(pair, b"aad")?;
    "cadar" [pair] => machine.follow(pair, b"ada")?;
    "caddr" [pair] => machine.follow(pair, b"add")?;
    "cdaar" [pair] => machine.follow(pair, b"daa")?;
    "cdadr" [pair] => machine.follow(pair, b"dad")?;
    "cddar" [pair] => machine.follow(pair, b"dda")?;
    "cdddr" [pair] => machine.follow(pair, b"ddd")?;
    "caaaar" [pair] => machine.follow(pair, b"aaaa")?;
    "caaadr" [pair] => machine.follow(pair, b"aaad")?;
    "caadar" [pair] => machine.follow(pair, b"aada")?;
    "caaddr" [pair] => machine.follow(pair, b"aadd")?;
    "cadaar" [pair] => machine.follow(pair, b"adaa")?;
    "cadadr" [pair] => machine.follow(pair, b"adad")?;
    "caddar" [pair] => machine.follow(pair, b"adda")?;
    "cadddr" [pair] => machine.follow(pair, b"addd")?;
    "cdaaar" [pair] => machine.follow(pair, b"daaa")?;
    "cdaadr" [pair] => machine.follow(pair, b"daad")?;
    "cdadar" [pair] => machine.follow(pair, b"dada")?;
    "cdaddr" [pair] => machine.follow(pair, b"dadd")?;
    "cddaar" [pair] => machine.follow(pair, b"ddaa")?;
    "cddadr" [pair] => machine.follow(pair, b"ddad")?;
    "cdddar" [pair] => machine.follow(pair, b"ddda")?;
    "cddddr" [pair] => machine.follow(pair, b"dddd")?;
    "list" [ref items @ ..] => machine.list(items, Value::Null);
    "make-list" [count, ref fill @ ..] => {
        machine.reserve::<[Value; 2]>(count.index()?)?;
        let fill = fill.first().copied().unwrap_or(Value::Unspecified);
        (0..count.index()?).fold(Value::Null, |rest, _| machine.heap.cons(fill, rest))
    };
    "length" [list] => {
        let mut length = 0usize;
        machine.each_item(list, |_, _| length += 1)?;
        length
    };
    "append" [ref lists @ ..] => machine.append(lists)?;
    "reverse" [list] => {
        let mut reversed = Value::Null;
        machine.each_item(list, |machine, item| reversed = machine.heap.cons(item, reversed))?;
        reversed
    };
    "list-tail" [list, index] => machine.list_tail(list, index)?;
    "list-ref" [list, index] => {
        let pair = machine.pair_at(list, index)?;
        machine.heap.cells[pair]
    };
    "list-set!" [list, index, object] => {
        let pair = machine.pair_at(list, index)?;
        machine.heap.set(pair, 0, object)
    };
    "list-copy" [list] => {
        let mut items = Vec::new();
        let end = machine.walk(list, |_, item| {
            items.push(item);
            Ok(true)
        })?;
        machine.list(&items, end.ok_or_else(|| Fault::expected("a list", list))?)
    };
    "memq" [key, list] => machine.member(key, list, Eq)?;
    "memv" [key, list] => machine.member(key, list, Eqv)?;
    "%member" [key, list] => machine.member(key, list, Equal)?;
    "assq" [key, list] => machine.assoc(key, list, Eq)?;
    "assv" [key, list] => machine.assoc(key, list, Eqv)?;
    "%assoc" [key, list] => machine.assoc(key, list, Equal)?;
}

impl Concrete {
    /// Takes the cars and cdrs that the middle of a name such as `cadr` spells.
    #[inline]
    fn follow(&self, start: Value, path: &[u8]) -> Result<Value, Fault> {
        path.iter().try_rfold(start, |value, &letter| {
            Ok(self.heap.cells[value.pair()? + usize::from(letter == b'd')])
        })
    }

    /// Visits items while `visit` says to go on. Gives the tail at which it stopped, or `None` once
    /// Brent's method finds the list to be circular.
    #[inline]
    pub(super) fn walk(
        &mut self,
        list: Value,
        mut visit: impl FnMut(&mut Self, Value) -> Result<bool, Fault>,
    ) -> Result<Option<Value>, Fault> {
        let (mut tail, mut marker, mut count) = (list, usize::MAX, 0usize);
        while let Value::Pair(address) = tail {
            let (item, rest) = self.heap.halves(address);
            if address == marker || !visit(self, item)? {
                self.spend(count / 4)?;
                return Ok(if address == marker { None } else { Some(tail) });
            }
            count += 1;
            // The marker waits twice as long each time, so a cycle of any length comes round to it.
            if count.is_power_of_two() {
                marker = address;
            }
            tail = rest;
        }
        self.spend(count / 4)?;
        Ok(Some(tail))
    }

    #[inline]
    fn each_item(
        &mut self,
        list: Value,
        mut visit: impl FnMut(&mut Self, Value),
    ) -> Result<(), Fault> {
        let end = self.walk(list, |machine, item| {
            visit(machine, item);
            Ok(true)
        })?;
        if matches!(end, Some(Value::Null)) {
            Ok(())
        } else {
            Err(Fault::expected("a list", list))
        }
    }

    /// The items of a proper list.
    pub(in crate::concrete) fn items(&mut self, list: Value) -> Result<Vec<Value>, Fault> {
        let mut items = Vec::new();
        self.each_item(list, |_, item| items.push(item))?;
        Ok(items)
    }

    fn append(&mut self, lists: &[Value]) -> Result<Value, Fault> {
        let Some((&last, others)) = lists.split_last() else {
            return Ok(Value::Null);
        };
        // The last argument is shared and need not be a list.
        others.iter().try_rfold(last, |rest, &list| {
            let items = self.items(list)?;
            self.reserve::<[Value; 2]>(items.len())?;
            Ok(self.list(&items, rest))
        })
    }

    pub(super) fn list_tail(&mut self, list: Value, index: Value) -> Result<Value, Fault> {
        (0..index.index()?).try_fold(list, |tail, _| {
            // A circular list allows any index, so each pair costs fuel.
            self.spend(1)?;
            Ok(self.heap.cells[tail.pair().map_err(|_| Fault::out_of_range(index))? + 1])
        })
    }

    fn pair_at(&mut self, list: Value, index: Value) -> Result<usize, Fault> {
        self.list_tail(list, index)?
            .pair()
            .map_err(|_| Fault::out_of_range(index))
    }

    /// The first tail whose item passes `test`, or `#f`.
    #[inline]
    fn find_tail(
        &mut self,
        list: Value,
        mut test: impl FnMut(&mut Self, Value) -> Result<bool, Fault>,
    ) -> Result<Value, Fault> {
        match self.walk(list, |machine, item| Ok(!test(machine, item)?))? {
            Some(tail @ Value::Pair(_)) => Ok(tail),
            Some(Value::Null) => Ok(Value::False),
            _ => Err(Fault::expected("a list", list)),
        }
    }

    #[inline]
    fn member(&mut self, key: Value, list: Value, sameness: Sameness) -> Result<Value, Fault> {
        self.find_tail(list, |machine, item| machine.is_same(key, item, sameness))
    }

    #[inline]
    pub(super) fn assoc(
        &mut self,
        key: Value,
        list: Value,
        sameness: Sameness,
    ) -> Result<Value, Fault> {
        let tail = self.find_tail(list, |machine, entry| {
            machine.is_same(key, machine.heap.cells[entry.pair()?], sameness)
        })?;
        Ok(if let Value::Pair(address) = tail {
            self.heap.cells[address]
        } else {
            tail
        })
    }
}
