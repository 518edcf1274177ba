//! The hash tables of SRFI 69, SRFI 125, R6RS and Guile, which are all one type.

use standard::Sameness::{self, Equal, Eqv};

use self::Combination::{Difference, ExclusiveOr, Union};
use super::text::fold_text;
use crate::concrete::fault::Fault;
use crate::concrete::heap::Object;
use crate::concrete::machine::Concrete;
use crate::concrete::table::{Entry, Table};
use crate::concrete::value::Value;

bodies! { machine;
    "%make-table" [functions] => {
        let sameness = match functions.pair() {
            Ok(pair) => sameness_of(machine.heap.cells[pair])?,
            Err(_) => Equal,
        };
        machine.new_table(Table::new(sameness))
    };
    // `eq?` may be as generous as `eqv?`, so one comparison serves for both.
    "make-eq-hashtable" [..] => machine.new_table(Table::new(Eqv));
    "make-eqv-hashtable" [..] => machine.new_table(Table::new(Eqv));
    "make-strong-eqv-hash-table" [..] => machine.new_table(Table::new(Eqv));
    "make-equal-hash-table" [..] => machine.new_table(Table::new(Equal));
    "make-string-hash-table" [..] => machine.new_table(Table::new(Equal));
    "guile:make-hash-table" [..] => machine.new_table(Table::new(Equal));
    "hash-table-copy" [table, ..] => {
        let copy = machine.heap.table(table)?.clone();
        machine.reserve::<Entry>(copy.entries.len())?;
        machine.new_table(copy)
    };
    "hash-table-empty-copy" [table] => {
        let sameness = machine.heap.table(table)?.sameness;
        machine.new_table(Table::new(sameness))
    };

    "hash-table?" [object] => matches!(object, Value::Table(_));
    "hash-table-size" [table] => machine.heap.table(table)?.entries.len();
    "hash-table-empty?" [table] => machine.heap.table(table)?.entries.is_empty();
    "hash-table-exists?" [table, key] => machine.table_get(table, key, None)?.is_some();
    "hash-table-ref/default" [table, key, default] =>
        machine.table_get(table, key, None)?.unwrap_or(default);
    "%table-ref" [table, key] =>
        machine.table_get(table, key, None)?.ok_or_else(|| Fault::new("no such key:", &[key]))?;
    "hashtable-set!" [table, key, value] => machine.table_put(table, key, value, None)?;
    "hash-table-delete!" [table, ref keys @ ..] =>
        keys.iter().try_for_each(|&key| machine.table_remove(table, key, None).map(drop))?;
    "hash-table-clear!" [table, ..] => {
        machine.heap.touch(table);
        let table = machine.heap.table(table)?;
        *table = Table::new(table.sameness);
    };

    "hash-table-keys" [table] => machine.list_entries(table, |_, entry| entry.key)?;
    "hash-table-values" [table] => machine.list_entries(table, |_, entry| entry.value)?;
    "hash-table->alist" [table] => machine.list_entries(table, Concrete::entry_pair)?;
    "hashtable-keys" [table] => machine.vector_of_entries(table, |entry| entry.key)?;
    "hashtable-values" [table] => machine.vector_of_entries(table, |entry| entry.value)?;

    "hash-table-merge!" [table, other] => machine.combine_tables(table, other, Union)?;
    "hash-table-xor!" [table, other] => machine.combine_tables(table, other, ExclusiveOr)?;
    "hash-table-difference!" [table, other] => machine.combine_tables(table, other, Difference)?;
    "hash-table-intersection!" [table, other] => {
        // The loop is over a copy, since removing moves the table's entries.
        for Entry { key, sameness, .. } in machine.entries(table)? {
            if machine.table_get(other, key, Some(sameness))?.is_none() {
                machine.table_remove(table, key, Some(sameness))?;
            }
        }
        table
    };

    "hash-ref" [table, key, ref default @ ..] => {
        let found = machine.table_get(table, key, Some(Equal))?;
        found.or(default.first().copied()).unwrap_or(Value::False)
    };
    "hashq-ref" [table, key, ref default @ ..] => {
        let found = machine.table_get(table, key, Some(Eqv))?;
        found.or(default.first().copied()).unwrap_or(Value::False)
    };
    "hash-set!" [table, key, value] =>
        machine.table_put(table, key, value, Some(Equal)).map(|()| value)?;
    "hashq-set!" [table, key, value] =>
        machine.table_put(table, key, value, Some(Eqv)).map(|()| value)?;
    "hash-remove!" [table, key] => machine.removed_pair(table, key, Equal)?;
    "hashq-remove!" [table, key] => machine.removed_pair(table, key, Eqv)?;

    "hash" [object, ref bound @ ..] => machine.hash_code(object, Equal, bound)?;
    "equal-hash" [object, ref bound @ ..] => machine.hash_code(object, Equal, bound)?;
    "string-hash" [string, ref bound @ ..] => machine.hash_code(string, Equal, bound)?;
    "string-ci-hash" [string, ref bound @ ..] => {
        let folded = machine.map_text(string, fold_text)?;
        machine.hash_code(folded, Equal, bound)?
    };
    "symbol-hash" [symbol, ref bound @ ..] => machine.hash_code(symbol, Eqv, bound)?;
    "hash-by-identity" [object, ref bound @ ..] => machine.hash_code(object, Eqv, bound)?;
    "hashq" [object, ref bound @ ..] => machine.hash_code(object, Eqv, bound)?;
    "hashv" [object, ref bound @ ..] => machine.hash_code(object, Eqv, bound)?;
}

#[derive(Clone, Copy, PartialEq)]
enum Combination {
    Union,
    ExclusiveOr,
    Difference,
}

/// A body calls nothing, so a table can only compare keys in the ways that the machine knows.
fn sameness_of(procedure: Value) -> Result<Sameness, Fault> {
    let key = if let Value::Primitive(&primitive) = procedure {
        primitive.original().key()
    } else {
        ""
    };
    match key {
        "eq?" | "eqv?" | "=" | "char=?" | "symbol=?" => Ok(Eqv),
        "equal?" | "string=?" => Ok(Equal),
        _ => Err(Fault::new(
            "a hash table cannot be run with this equivalence:",
            &[procedure],
        )),
    }
}

impl Concrete {
    fn new_table(&mut self, table: Table) -> Value {
        Value::Table(self.heap.object(Object::Table(Box::new(table))))
    }

    fn entries(&mut self, table: Value) -> Result<Vec<Entry>, Fault> {
        let entries = self.heap.table(table)?.entries.clone();
        self.reserve::<Entry>(entries.len()).map(|()| entries)
    }

    fn entry_pair(&mut self, entry: Entry) -> Value {
        self.heap.cons(entry.key, entry.value)
    }

    fn list_entries(
        &mut self,
        table: Value,
        item: fn(&mut Concrete, Entry) -> Value,
    ) -> Result<Value, Fault> {
        let items: Vec<_> = self
            .entries(table)?
            .into_iter()
            .map(|entry| item(self, entry))
            .collect();
        Ok(self.list(&items, Value::Null))
    }

    fn vector_of_entries(
        &mut self,
        table: Value,
        item: fn(Entry) -> Value,
    ) -> Result<Value, Fault> {
        let items: Vec<_> = self.entries(table)?.into_iter().map(item).collect();
        Ok(self.vector(&items))
    }

    fn removed_pair(
        &mut self,
        table: Value,
        key: Value,
        sameness: Sameness,
    ) -> Result<Value, Fault> {
        Ok(self
            .table_remove(table, key, Some(sameness))?
            .map_or(Value::False, |entry| self.entry_pair(entry)))
    }

    /// Goes through the keys of `other`: those that `table` has may be removed from it, and the
    /// rest added.
    fn combine_tables(
        &mut self,
        table: Value,
        other: Value,
        combination: Combination,
    ) -> Result<Value, Fault> {
        // The loop is over a copy, so the two tables may be the same one.
        for Entry { key, value, .. } in self.entries(other)? {
            match self.table_get(table, key, None)? {
                Some(_) if combination != Union => drop(self.table_remove(table, key, None)?),
                None if combination != Difference => self.table_put(table, key, value, None)?,
                _ => {}
            }
        }
        self.heap.table(table).map(|_| table)
    }

    /// A program may keep the code, so no address goes into it.
    fn hash_code(
        &mut self,
        object: Value,
        sameness: Sameness,
        bound: &[Value],
    ) -> Result<usize, Fault> {
        let code = self.heap.hash(object, sameness).stable as u32 as usize;
        let Some(&bound) = bound.first() else {
            return Ok(code);
        };
        code.checked_rem(bound.index()?)
            .ok_or_else(|| Fault::expected("a positive bound", bound))
    }
}
