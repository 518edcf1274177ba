//! Interning, joining and widening sets of atoms.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use ir::ExprId;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use standard::Kinds;

use super::atom::{Atom, Thing};

/// The kinds whose atoms are constants.
pub const CONSTANT_KINDS: Kinds = Kinds::NUMBER
    .union(Kinds::CHAR)
    .union(Kinds::SYMBOL)
    .union(Kinds::KEYWORD)
    .union(Kinds::STRING);
/// The kinds that unknown code can supply. A value that it leaves unspecified has one of them.
pub const UNKNOWN_KINDS: Kinds = Kinds::ANY.difference(Kinds::UNSPECIFIED);
const MERGEABLE_KINDS: Kinds = Kinds::CONTAINER.difference(Kinds::VALUES);
/// Numbers, characters and strings are rarely told apart by a test, so few are kept.
const MAX_LITERALS: usize = 6;

pub type Atoms = SmallVec<[Atom; 16]>;

/// An interned [`Set`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    pub const NOTHING: Value = Value(0);

    pub fn exists(self) -> bool {
        self != Value::NOTHING
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The part of a value that is not listed as atoms, and so is open to any value of some kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Open {
    /// Any value of these kinds, none of them a container or a procedure.
    pub any: Kinds,
    /// Any value of these kinds that unknown code can have.
    pub unknown: Kinds,
    pub source: Option<ExprId>,
}

/// A set of procedures can be large, and most joins leave it as it is. So a value with both
/// procedures and data is a pair of two others, which are joined apart.
#[derive(Clone, Copy)]
struct Set {
    open: Open,
    kinds: Kinds,
    /// Where its atoms are; for a pair, those of its data.
    start: u32,
    len: u32,
    procedures: Value,
    data: Value,
}

/// How large sets of data may grow.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub symbols: usize,
    pub containers: usize,
}

pub struct Domain {
    pub bounds: Bounds,
    /// Objects that have become members of merged ones. The store must connect them.
    pub newly_merged: Vec<(Atom, Atom)>,
    /// The steps of the budget that have been used.
    pub work: usize,
    things: Vec<(Thing, Value)>,
    /// A merged object that stands for each atom.
    merged_into: Vec<Option<Atom>>,
    atoms: FxHashMap<(Kinds, Thing), Atom>,
    sets: Vec<Set>,
    members: Vec<Atom>,
    interned: HashTable<(u64, Value)>,
    /// The value for each single kind, and last for the booleans.
    plain: [Value; 33],
    joins: FxHashMap<(Value, Value), Value>,
    pairs: FxHashMap<(Value, Value), Value>,
    restrictions: FxHashMap<(Value, Kinds), Value>,
    scratch: Vec<Atom>,
}

impl Domain {
    pub fn new(bounds: Bounds) -> Domain {
        let mut domain = Domain {
            bounds,
            newly_merged: Vec::new(),
            work: 0,
            things: Vec::new(),
            merged_into: Vec::new(),
            atoms: FxHashMap::default(),
            sets: Vec::new(),
            members: Vec::new(),
            interned: HashTable::new(),
            plain: [Value::NOTHING; 33],
            joins: FxHashMap::default(),
            pairs: FxHashMap::default(),
            restrictions: FxHashMap::default(),
            scratch: Vec::new(),
        };
        // The empty set comes first, so that it is `Value::NOTHING`.
        domain.intern(Open::default(), &[]);
        domain
    }

    /// Makes room for what a program of this many expressions is likely to need.
    pub fn reserve(&mut self, expressions: usize) {
        let (atoms, sets) = (expressions / 8, expressions / 4);
        self.things.reserve(atoms);
        self.atoms.reserve(atoms);
        self.sets.reserve(sets);
        self.interned.reserve(sets, |&(hash, _)| hash);
        self.joins.reserve(sets);
    }

    pub fn atom(&mut self, kind: Kinds, thing: Thing) -> Atom {
        self.work += 1;
        *self.atoms.entry((kind, thing)).or_insert_with(|| {
            self.work += 2;
            self.things.push((thing, Value::NOTHING));
            self.merged_into.push(None);
            Atom::new(kind, self.things.len() - 1)
        })
    }

    pub fn thing(&self, atom: Atom) -> Thing {
        self.things[atom.index()].0
    }

    pub fn singleton(&mut self, atom: Atom) -> Value {
        if !self.things[atom.index()].1.exists() {
            self.things[atom.index()].1 = self.intern(Open::default(), &[atom]);
        }
        self.things[atom.index()].1
    }

    pub fn value(&mut self, kind: Kinds, thing: Thing) -> Value {
        let atom = self.atom(kind, thing);
        self.singleton(atom)
    }

    /// Any value of these kinds, none of them a container or a procedure.
    pub fn any(&mut self, kinds: Kinds) -> Value {
        let open = Open {
            any: kinds,
            ..Open::default()
        };
        let index = match kinds {
            Kinds::BOOLEAN => 32,
            _ if kinds.bits().is_power_of_two() => kinds.bits().trailing_zeros() as usize,
            _ => return self.intern(open, &[]),
        };
        if !self.plain[index].exists() {
            self.plain[index] = self.intern(open, &[]);
        }
        self.plain[index]
    }

    pub fn unknown(&mut self, kinds: Kinds, source: Option<ExprId>) -> Value {
        self.make(
            Open {
                any: Kinds::empty(),
                unknown: kinds,
                source,
            },
            &[],
        )
    }

    /// What reading a part of `value` gives beyond the fields of its own objects of that kind.
    pub fn hidden_parts(&mut self, value: Value, kind: Kinds) -> Value {
        let Open {
            any,
            unknown,
            source,
        } = self.open(value);
        let (unspecified, unknown) = (any & Kinds::UNSPECIFIED, unknown.intersects(kind));
        // A container from unknown code can hold anything that such code can have.
        match unknown {
            true => self.intern(
                Open {
                    any: unspecified,
                    unknown: UNKNOWN_KINDS,
                    source,
                },
                &[],
            ),
            false if unspecified.is_empty() => Value::NOTHING,
            false => self.any(unspecified),
        }
    }

    pub fn kinds(&self, value: Value) -> Kinds {
        self.sets[value.index()].kinds
    }

    pub fn open(&self, value: Value) -> Open {
        self.sets[value.index()].open
    }

    /// The procedures in a value, those from unknown code aside, and all the rest.
    pub fn halves(&self, value: Value) -> [Value; 2] {
        let set = &self.sets[value.index()];
        [set.procedures, set.data]
    }

    /// The atoms of one half of a value.
    pub fn members(&self, value: Value) -> &[Atom] {
        let set = &self.sets[value.index()];
        &self.members[set.start as usize..][..set.len as usize]
    }

    pub fn all_members(&self, value: Value) -> impl Iterator<Item = Atom> {
        self.halves(value)
            .into_iter()
            .flat_map(|half| self.members(half))
            .copied()
    }

    /// The atoms of one kind.
    pub fn members_of(&self, value: Value, kind: Kinds) -> Atoms {
        Atoms::from_slice(self.slice_of(value, kind))
    }

    pub fn slice_of(&self, value: Value, kind: Kinds) -> &[Atom] {
        &self.members[self.positions_of(value, kind)]
    }

    /// Where the atoms of one kind are, for [`Domain::member`]. This holds no borrow of the domain.
    #[inline]
    pub fn positions_of(&self, value: Value, kind: Kinds) -> Range<usize> {
        let set = &self.sets[self.halves(value)[usize::from(kind != Kinds::PROCEDURE)].index()];
        let all = set.start as usize..(set.start + set.len) as usize;
        if set.kinds == kind {
            return all;
        } else if !set.kinds.contains(kind) {
            return 0..0;
        }
        let start = all.start
            + self.members[all.clone()].partition_point(|&atom| atom < Atom::merged(kind, 0));
        start
            ..start
                + self.members[start..all.end]
                    .iter()
                    .take_while(|atom| atom.kind() == kind)
                    .count()
    }

    #[inline]
    pub fn member(&self, position: usize) -> Atom {
        self.members[position]
    }

    /// The one atom that the value is, if it is nothing else.
    pub fn sole_member(&self, value: Value) -> Option<Atom> {
        match *self.members(value) {
            [atom] if self.open(value) == Open::default() && self.kinds(value) == atom.kind() => {
                Some(atom)
            }
            _ => None,
        }
    }

    /// The least upper bound, widened. It is `old` itself when `new` adds nothing.
    #[inline]
    pub fn join(&mut self, old: Value, new: Value) -> Value {
        match self.known_join(old, new) {
            Some(joined) => joined,
            None => self.remember_join(old, new),
        }
    }

    /// The join, if it takes no work.
    #[inline]
    pub fn known_join(&self, old: Value, new: Value) -> Option<Value> {
        if old == new || !new.exists() {
            Some(old)
        } else if !old.exists() {
            Some(new)
        } else {
            self.joins.get(&(old, new)).copied()
        }
    }

    #[inline(never)]
    fn remember_join(&mut self, old: Value, new: Value) -> Value {
        self.work += 2;
        // A remembered join stays right: what a merged object stands for only grows.
        let joined = self.join_afresh(old, new);
        self.joins.insert((old, new), joined);
        joined
    }

    /// Whether every atom of one half of a value is in another.
    pub fn includes(&mut self, whole: Value, part: Value) -> bool {
        self.work += self.members(part).len();
        let whole = self.members(whole);
        self.members(part)
            .iter()
            .all(|atom| whole.binary_search(atom).is_ok())
    }

    /// A set of procedures, less the closures that are in another.
    pub fn without_closures_of(&mut self, procedures: Value, other: Value) -> Value {
        let (all, mut others) = (self.members(procedures), self.members(other));
        let mut kept = Atoms::new();
        for &atom in all {
            // Both are sorted, so one pass over each finds what they share.
            while let [first, later @ ..] = others
                && *first < atom
            {
                others = later;
            }
            if others.first() != Some(&atom) || !matches!(self.thing(atom), Thing::Closure(..)) {
                kept.push(atom);
            }
        }
        self.work += all.len() / 8;
        self.make(Open::default(), &kept)
    }

    /// The union of sets of procedures.
    pub fn union(&mut self, sets: impl Iterator<Item = Value>) -> Value {
        let mut atoms: Vec<Atom> = sets.flat_map(|set| self.members(set)).copied().collect();
        self.work += atoms.len() / 2;
        atoms.sort();
        atoms.dedup();
        self.make(Open::default(), &atoms)
    }

    fn join_afresh(&mut self, old: Value, new: Value) -> Value {
        let ([old_procedures, old_data], [new_procedures, new_data]) =
            (self.halves(old), self.halves(new));
        if (old_procedures.exists() || new_procedures.exists())
            && (old_data.exists() || new_data.exists())
        {
            let halves = (
                self.join(old_procedures, new_procedures),
                self.join(old_data, new_data),
            );
            return if halves == (old_procedures, old_data) {
                old
            } else {
                self.pair(halves.0, halves.1)
            };
        }
        let (left, right) = (self.open(old), self.open(new));
        let open = Open {
            any: left.any | right.any,
            unknown: left.unknown | right.unknown,
            // One source is enough to explain an unknown value. Keeping the first lets cells
            // settle.
            source: if left.unknown.is_empty() {
                right.source
            } else {
                left.source
            },
        };
        self.work += (self.members(old).len() + self.members(new).len()) / 16;
        let mut union = std::mem::take(&mut self.scratch);
        union.clear();
        let added = merge(
            self.members(old),
            self.members(new),
            open.any | open.unknown,
            &mut union,
        );
        // The machine sees that a cell has not grown by getting the same value back.
        let joined = if added || open != left {
            self.make(open, &union)
        } else {
            old
        };
        self.scratch = union;
        joined
    }

    pub(super) fn pair(&mut self, procedures: Value, data: Value) -> Value {
        if !procedures.exists() || !data.exists() {
            // `NOTHING` is the least value, so this is the half that exists.
            return procedures.max(data);
        }
        *self.pairs.entry((procedures, data)).or_insert_with(|| {
            let set = self.sets[data.index()];
            self.sets.push(Set {
                kinds: set.kinds | Kinds::PROCEDURE,
                procedures,
                ..set
            });
            Value(self.sets.len() as u32 - 1)
        })
    }

    /// The part of a value that can have these kinds. An unspecified value can have any.
    #[inline]
    pub fn restrict(&mut self, value: Value, kinds: Kinds) -> Value {
        self.select(value, kinds | Kinds::UNSPECIFIED)
    }

    /// The part of a value that is filed under these kinds.
    pub fn select(&mut self, value: Value, kinds: Kinds) -> Value {
        let kept = self.kinds(value) & kinds;
        if kept == self.kinds(value) {
            return value;
        }
        if let Some(&selected) = self.restrictions.get(&(value, kept)) {
            return selected;
        }
        self.work += 2 + self.members(value).len() / 8;
        let (
            Open {
                any,
                unknown,
                source,
            },
            [procedures, data],
        ) = (self.open(value), self.halves(value));
        let atoms: Atoms = self
            .members(data)
            .iter()
            .copied()
            .filter(|atom| kept.contains(atom.kind()))
            .collect();
        let data = self.make(
            Open {
                any: any & kept,
                unknown: unknown & kept,
                source,
            },
            &atoms,
        );
        let selected = if kept.contains(Kinds::PROCEDURE) {
            self.pair(procedures, data)
        } else {
            data
        };
        self.restrictions.insert((value, kept), selected);
        selected
    }

    /// The value with this open part and these sorted atoms, brought within the bounds. It must be
    /// one half.
    pub fn make(&mut self, mut open: Open, atoms: &[Atom]) -> Value {
        self.work += 1 + atoms.len() / 8;
        let (mut kept, mut rest) = (SmallVec::<[Atom; 32]>::new(), atoms);
        while let Some(first) = rest.first() {
            let kind = first.kind();
            let (run, later) = rest.split_at(rest.partition_point(|atom| atom.kind() == kind));
            rest = later;
            if CONSTANT_KINDS.contains(kind) {
                let bound = match kind {
                    Kinds::SYMBOL | Kinds::KEYWORD => self.bounds.symbols,
                    _ => MAX_LITERALS,
                };
                // "Any of this kind" covers each constant, so those can be dropped.
                if run.len() > bound {
                    open.any |= kind;
                }
                if (open.any | open.unknown).contains(kind) {
                    continue;
                }
            } else if MERGEABLE_KINDS.contains(kind)
                && (run[0].is_merged() || run.len() > self.bounds.containers)
            {
                // The store ties the merged object's fields to its members', so it covers them.
                kept.push(self.merge_objects(run));
                continue;
            }
            kept.extend_from_slice(run);
        }
        // Each set has one form, so that equal sets are the same `Value`.
        open.any -= open.unknown;
        if open.unknown.is_empty() {
            open.source = None;
        }
        self.intern(open, &kept)
    }

    /// Gives a merged object that stands for all of these. Merged objects that meet are merged in
    /// turn, so only data that never meet stay apart.
    fn merge_objects(&mut self, objects: &[Atom]) -> Atom {
        let outermost = |domain: &Domain, mut object: Atom| {
            while let Some(outer) = domain.merged_into[object.index()] {
                object = outer;
            }
            object
        };
        // Reusing a merged object keeps their number below that of the plain ones, so the machine
        // ends.
        let oldest = objects
            .iter()
            .map(|&object| outermost(self, object))
            .min()
            .filter(|oldest| oldest.is_merged());
        let merged = oldest.unwrap_or_else(|| {
            self.things.push((Thing::Merged, Value::NOTHING));
            self.merged_into.push(None);
            Atom::merged(objects[0].kind(), self.things.len() - 1)
        });
        self.work += objects.len() / 2;
        for &object in objects {
            let member = outermost(self, object);
            if member != object {
                // The way to the outermost is kept short.
                self.merged_into[object.index()] = Some(merged);
            }
            if member != merged {
                self.merged_into[member.index()] = Some(merged);
                self.newly_merged.push((member, merged));
            }
        }
        merged
    }

    fn intern(&mut self, open: Open, atoms: &[Atom]) -> Value {
        let hash = FxBuildHasher.hash_one((open, atoms));
        let same = |&(other, value): &(u64, Value)| {
            other == hash && self.open(value) == open && self.members(value) == atoms
        };
        if let Some(&(_, value)) = self.interned.find(hash, same) {
            return value;
        }
        let kinds = atoms
            .iter()
            .fold(open.any | open.unknown, |kinds, atom| kinds | atom.kind());
        let value = Value(self.sets.len() as u32);
        let are_procedures = atoms
            .first()
            .is_some_and(|atom| atom.kind() == Kinds::PROCEDURE);
        let (procedures, data) = if are_procedures {
            (value, Value::NOTHING)
        } else {
            (Value::NOTHING, value)
        };
        self.sets.push(Set {
            open,
            kinds,
            start: self.members.len() as u32,
            len: atoms.len() as u32,
            procedures,
            data,
        });
        self.members.extend_from_slice(atoms);
        self.interned
            .insert_unique(hash, (hash, value), |&(hash, _)| hash);
        value
    }
}

/// Puts the sorted union into `union`, less the constants of `open_kinds` that only `new` has. Says
/// whether `new` added anything.
fn merge(old: &[Atom], new: &[Atom], open_kinds: Kinds, union: &mut Vec<Atom>) -> bool {
    let (mut copied, mut next) = (0, 0);
    for &atom in new {
        while old.get(next).is_some_and(|&earlier| earlier < atom) {
            next += 1;
        }
        if old.get(next) != Some(&atom) && !(open_kinds & CONSTANT_KINDS).contains(atom.kind()) {
            union.extend_from_slice(&old[copied..next]);
            union.push(atom);
            copied = next;
        }
    }
    union.extend_from_slice(&old[copied..]);
    union.len() > old.len()
}
