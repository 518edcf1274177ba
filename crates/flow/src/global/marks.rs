//! Continuation marks: what the stack can hold when it is inspected.
//!
//! The marks of a continuation are a chain of links, the innermost first, that ends in `()`. There is
//! one link for each place that marks, and an activation has the chains of all its callers. Any other
//! value in place of a link stands for marks that are not known, such as those of an unknown caller.
//!
//! A link hides those under it with the same key, and never removes them. What is a tail call here
//! need not be one in the real system, where a contract may come between.

use ir::{ExprId, Home, Program};
use machine::Site;
use rustc_hash::{FxHashMap, FxHashSet};
use standard::{Kinds, Sameness};

use super::store::{Kont, Solver};
use crate::address::{Address, Env, TOP};
use crate::domain::{Atom, Count, Open, Thing, Value, field};
use crate::engine::Engine;
use crate::models::At;

/// The row whose every call makes one new key.
const KEY_MAKER: &str = "racket:make-continuation-mark-key";

/// A search looks at this many links. It takes any beyond them for marks that are not known.
const MAX_LINKS: usize = 64;

/// The cells of a link. They are not fields, because unknown code that is given some marks can
/// neither change them nor list their keys.
#[derive(Clone, Copy)]
struct Link {
    key: Address,
    value: Address,
    rest: Address,
}

#[derive(Default)]
pub struct Marks {
    links: FxHashMap<Atom, Link>,
    /// Those whose key may be one that any code can write, such as a symbol.
    public: Vec<Link>,
    /// A state that has read this cell is stepped again when there is another such link.
    public_cell: Option<Address>,
    of_activation: FxHashMap<Env, Address>,
    /// The definitions of the top-level variables that are never assigned.
    constants: FxHashSet<ExprId>,
    has_outsiders: bool,
}

/// What a search for a key can find.
#[derive(Default)]
struct Found {
    first: Value,
    all: Value,
    may_be_absent: bool,
}

/// Whether a mark that is certainly there has been passed on the way to a link.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sight {
    Clear,
    Hidden,
}

impl Solver<'_> {
    pub(super) fn start_marks(&mut self) {
        if !self.layout.sets_marks {
            return;
        }
        let program = self.program;
        self.store.marks.constants = constant_definitions(program);
        let none = self.domain.any(Kinds::NULL);
        self.pass_marks(TOP, none);
        if !(program.exported.is_empty()
            && program.exposed.is_empty()
            && program.unknowns.is_empty())
        {
            self.admit_outsiders();
        }
    }

    /// From now on there is unknown code. It need not be called under a mark to see it, since an
    /// exception or a continuation carries its marks along.
    pub(super) fn admit_outsiders(&mut self) {
        if self.store.navigating || std::mem::replace(&mut self.store.marks.has_outsiders, true) {
            return;
        }
        for link in self.store.marks.public.clone() {
            self.publish(link.value);
        }
        // It may capture part of a top-level form, and run that under other marks.
        let unknown = self.unknown_marks();
        self.pass_marks(TOP, unknown);
    }

    pub(super) fn unknown_marks(&mut self) -> Value {
        self.domain.unknown(Kinds::OTHER, None)
    }

    fn marks_cell(&mut self, env: Env) -> Address {
        let known = self.store.marks.of_activation.get(&env).copied();
        let address = known.unwrap_or_else(|| self.fresh_cell());
        self.store.marks.of_activation.insert(env, address);
        address
    }

    fn public_cell(&mut self) -> Address {
        let known = self.store.marks.public_cell;
        let address = known.unwrap_or_else(|| self.fresh_cell());
        *self.store.marks.public_cell.insert(address)
    }

    /// Notes that an activation is entered under these marks.
    pub(super) fn pass_marks(&mut self, env: Env, marks: Value) {
        self.domain.work += 1;
        let address = self.marks_cell(env);
        self.write(address, marks);
    }

    pub(super) fn marks_in(&mut self, kont: Kont) -> Value {
        // Unless the program both sets and inspects marks, they are not passed from call to call.
        if !self.layout.follows_marks() {
            return self.unknown_marks();
        }
        if kont.marks.exists() {
            return kont.marks;
        }
        let address = self.marks_cell(self.current().1);
        self.read(address)
    }

    pub(super) fn add_mark(
        &mut self,
        site: Site<Env>,
        key: Value,
        value: Value,
        kont: Kont,
    ) -> Kont {
        let rest = self.marks_in(kont);
        let marks = At::new(self, site).container(Kinds::OTHER, &[], Count::Many);
        let atom = self.domain.sole_member(marks).expect("one new object");
        let known = self.store.marks.links.get(&atom).copied();
        let link = known.unwrap_or_else(|| Link {
            key: self.fresh_cell(),
            value: self.fresh_cell(),
            rest: self.fresh_cell(),
        });
        self.store.marks.links.insert(atom, link);
        let was_public = self.is_public(self.store.cells[link.key].value);
        self.write(link.key, key);
        self.write(link.value, value);
        self.write(link.rest, rest);
        if let Some(trace) = &mut self.store.heap.trace {
            trace
                .stores
                .insert((link.value, self.contexts.user_site(site)));
        }
        // A record keeps what is marked with it. So if the key escapes, the values do, and unknown
        // code is taken to add its own.
        At::new(self, site).add_to_field(key, Kinds::RECORD, field::MARKED, value);
        if self.is_public(key) && !was_public {
            self.make_public(link);
        }
        Kont { marks, ..kont }
    }

    /// Whether a key may be other than a record that the program made.
    fn is_public(&self, key: Value) -> bool {
        !Kinds::RECORD.contains(self.domain.kinds(key)) || self.domain.open(key) != Open::default()
    }

    fn make_public(&mut self, link: Link) {
        self.store.marks.public.push(link);
        let cell = self.public_cell();
        self.store.cells.wake_readers(cell);
        if self.store.marks.has_outsiders {
            self.publish(link.value);
        }
    }

    /// The list of the values that some marks have for a key, the innermost first.
    pub(super) fn list_marks(&mut self, site: Site<Env>, marks: Value, key: Value) -> Value {
        let found = self.search_marks(site, marks, key);
        let null = self.domain.any(Kinds::NULL);
        let mut list = Value::NOTHING;
        if found.first.exists() {
            let mut at = At::new(self, site);
            let others = at.list_of(found.all, null);
            list = at.container(Kinds::PAIR, &[found.first, others], Count::Many);
        }
        if found.may_be_absent {
            list = self.domain.join(list, null);
        }
        list
    }

    /// A mark of the top frame is the first of all, and any mark may lie deeper than that frame.
    pub(super) fn top_mark(
        &mut self,
        site: Site<Env>,
        key: Value,
        default: Value,
        kont: Kont,
    ) -> Value {
        let marks = self.marks_in(kont);
        let found = self.search_marks(site, marks, key);
        self.domain.join(found.first, default)
    }

    fn search_marks(&mut self, site: Site<Env>, marks: Value, key: Value) -> Found {
        let mut found = Found::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(marks, Sight::Clear)];
        // The system has keys of its own, under which it marks the stack anywhere.
        if !self.domain.open(key).unknown.is_empty() {
            pending.push((self.unknown_marks(), Sight::Clear));
        }
        let mut outside = None;
        while let Some((marks, sight)) = pending.pop() {
            let mut values = Value::NOTHING;
            let mut is_known = self.domain.open(marks).unknown.is_empty();
            for atom in self.domain.all_members(marks).collect::<Vec<_>>() {
                self.domain.work += 1;
                if seen.contains(&(atom, sight)) {
                    continue;
                }
                let link = match self.store.marks.links.get(&atom) {
                    Some(&link) if seen.len() < MAX_LINKS => link,
                    _ => {
                        is_known = false;
                        continue;
                    }
                };
                seen.insert((atom, sight));
                let value = self.value_for(site, link, key);
                values = self.domain.join(values, value);
                let (own, rest) = (self.read(link.key), self.read(link.rest));
                if self.is_same_key(own, key) {
                    pending.push((rest, Sight::Hidden));
                } else {
                    pending.push((rest, sight));
                }
            }
            if !is_known {
                let any = *outside.get_or_insert_with(|| self.any_mark(site, key));
                values = self.domain.join(values, any);
            }
            found.all = self.domain.join(found.all, values);
            if sight == Sight::Clear {
                found.first = self.domain.join(found.first, values);
                found.may_be_absent |= !is_known || self.domain.kinds(marks).contains(Kinds::NULL);
            }
        }
        found
    }

    /// What marks that are not known can have for a key: all that the program marks with it
    /// anywhere, and anything at all if unknown code can name it.
    fn any_mark(&mut self, site: Site<Env>, key: Value) -> Value {
        let mut values = At::new(self, site).load(key, Kinds::RECORD, field::MARKED);
        if !self.is_public(key) {
            return values;
        }
        let unknown = self.unknown_at(site);
        values = self.domain.join(values, unknown);
        if self.store.marks.public.len() > MAX_LINKS {
            // The values escape, and so are among the unknown ones.
            self.admit_outsiders();
            return values;
        }
        let cell = self.public_cell();
        self.read(cell);
        for link in self.store.marks.public.clone() {
            let value = self.value_for(site, link, key);
            values = self.domain.join(values, value);
        }
        values
    }

    /// The value of a link, if its key can be this one.
    fn value_for(&mut self, site: Site<Env>, link: Link, key: Value) -> Value {
        self.domain.work += 4;
        let own = self.read(link.key);
        if !self.may_be_same_key(own, key) {
            return Value::NOTHING;
        }
        if let Some(trace) = &mut self.store.heap.trace {
            trace
                .loads
                .insert((link.value, self.contexts.user_site(site)));
        }
        let value = self.read(link.value);
        if self.domain.open(own).unknown.is_empty() {
            return value;
        }
        // An unknown key may be an impersonator, which changes the value.
        let unknown = self.unknown_at(site);
        self.domain.join(value, unknown)
    }

    fn may_be_same_key(&mut self, left: Value, right: Value) -> bool {
        if self.is_public(left) || self.is_public(right) {
            return self.domain.same(Sameness::Eq, left, right).can_be_true;
        }
        // Records from different places differ, unless one has been merged with others.
        let [left, right] = [left, right].map(|key| self.domain.slice_of(key, Kinds::RECORD));
        let is_merged = left.iter().chain(right).any(|atom| atom.is_merged());
        is_merged || left.iter().any(|atom| right.contains(atom))
    }

    /// Whether both stand for the same single concrete key.
    fn is_same_key(&self, left: Value, right: Value) -> bool {
        let sole = self.domain.sole_member(left);
        !self.domain.same(Sameness::Eq, left, right).can_be_false
            || (left == right && sole.is_some_and(|key| self.is_made_once(key)))
    }

    /// Racket runs a module's `(define key (make-continuation-mark-key))` once.
    fn is_made_once(&self, key: Atom) -> bool {
        let Thing::Object(object) = self.domain.thing(key) else {
            return false;
        };
        let call = self.contexts.activations[object.env].user_call;
        call.is_some_and(|call| {
            call.by.is_some_and(|row| row.key() == KEY_MAKER)
                && self.store.marks.constants.contains(&call.site)
        })
    }
}

fn constant_definitions(program: &Program) -> FxHashSet<ExprId> {
    let variables = program.variables.values();
    variables
        .filter(|variable| variable.home == Home::TopLevel && !variable.assigned)
        .filter_map(|variable| variable.definition)
        .collect()
}
