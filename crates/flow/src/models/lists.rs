//! Lists, and the argument lists and multiple values that are made of them.

use machine::{Arguments, Truth};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use standard::{Kinds, Sameness};

use super::at::At;
use crate::domain::field::{CAR, CDR};
use crate::domain::{Count, Value};
use crate::engine::{Abstract, Engine};

/// The first items of a list are told apart by position, up to this many.
const MAX_POSITIONS: usize = 12;

/// One way to read a value as arguments: the fixed ones, and what any further ones can be.
pub type Reading = (SmallVec<[Value; 6]>, Option<Value>);

/// What a search of a list gives when it finds the key.
#[derive(Clone, Copy)]
pub(super) enum Sought {
    Tail,
    Entry,
}

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    /// How many pairs one list may have without filling a set by itself.
    pub(super) fn positions(&self) -> usize {
        MAX_POSITIONS.min(self.machine.domain.bounds.containers / 2)
    }

    pub fn list(&mut self, items: Arguments<Value>) -> Value {
        let null = self.machine.domain.any(Kinds::NULL);
        self.chain(items, null)
    }

    pub(super) fn chain(&mut self, items: Arguments<Value>, tail: Value) -> Value {
        let (front, others) = items
            .fixed
            .split_at(items.fixed.len().min(self.positions()));
        let mut list = tail;
        // One pair that is its own tail stands for all the items that are not told apart.
        if !others.is_empty() || items.more.is_some() {
            let item = self.join_all(Arguments {
                fixed: others,
                more: items.more,
            });
            list = self.list_of(item, tail);
        }
        // Each of the first items has a pair of its own, so `cadr` of the list is exact.
        front.iter().rev().fold(list, |rest, &item| {
            self.container(Kinds::PAIR, &[item, rest], Count::One)
        })
    }

    pub fn list_of(&mut self, item: Value, tail: Value) -> Value {
        // The result covers every length, none included.
        let pair = self.allocate(Kinds::PAIR, None, Count::Many);
        let pairs = self.machine.domain.singleton(pair);
        let list = self.join(pairs, tail);
        self.initialise(pair, CAR, item);
        self.initialise(pair, CDR, list);
        list
    }

    pub(super) fn dotted_list(&mut self, arguments: Arguments<Value>) -> Value {
        if let ([front @ .., tail], None) = (arguments.fixed, arguments.more) {
            return self.chain(Arguments::exactly(front), *tail);
        }
        // It is not known which argument is last, so each may be an item or the tail.
        let any = self.join_all(arguments);
        self.list_of(any, any)
    }

    pub(super) fn append(&mut self, arguments: Arguments<Value>) -> Value {
        let (copied, tail) = match (arguments.fixed, arguments.more) {
            ([front @ .., last], None) => (self.join_all(Arguments::exactly(front)), *last),
            _ => {
                // Any argument may be the last, which is shared, and with none the result is `()`.
                let (any, null) = (
                    self.join_all(arguments),
                    self.machine.domain.any(Kinds::NULL),
                );
                (any, self.join(any, null))
            }
        };
        // All the lists in front are empty, so no pair is made.
        if !self.can_be(copied, Kinds::PAIR) {
            return tail;
        }
        let item = self.items(copied);
        self.list_of(item, tail)
    }

    pub(super) fn tails(&mut self, list: Value) -> Value {
        let (mut all, mut newest) = (list, list);
        loop {
            newest = self.load(newest, Kinds::PAIR, CDR);
            let grown = self.join(all, newest);
            // The tails of all that was there have been loaded, so nothing more can come.
            if grown == all {
                return all;
            }
            // A join may have brought in a merged pair, whose own tails then count too.
            newest = if self.machine.domain.slice_of(grown, Kinds::PAIR).len() == 1 {
                grown
            } else {
                newest
            };
            all = grown;
        }
    }

    pub(super) fn items(&mut self, list: Value) -> Value {
        let tails = self.tails(list);
        self.load(tails, Kinds::PAIR, CAR)
    }

    /// `member` or `assoc`. The walk stops at a pair that is sure to match.
    pub(super) fn search(
        &mut self,
        sameness: Sameness,
        key: Value,
        list: Value,
        sought: Sought,
    ) -> Value {
        let (mut found, mut pending, mut seen) = (Value::NOTHING, vec![list], FxHashSet::default());
        while let Some(tail) = pending.pop() {
            if self.machine.is_out_of_steps() {
                break;
            }
            // The list can end here with nothing found.
            if self.can_be(tail, !Kinds::PAIR) {
                let missing = self.machine.domain.any(Kinds::FALSE);
                found = self.join(found, missing);
            }
            // An unknown tail may or may not hold the key.
            if self.machine.domain.hidden_parts(tail, Kinds::PAIR).exists() {
                let (hidden, missing) = (
                    self.hidden_pairs(tail),
                    self.machine.domain.any(Kinds::FALSE),
                );
                found = self.join(found, hidden);
                found = self.join(found, missing);
            }
            for pair in self.machine.domain.members_of(tail, Kinds::PAIR) {
                self.machine.domain.work += 1;
                // A pair that stands for many can be its own tail.
                if !seen.insert(pair) {
                    continue;
                }
                let here = self.machine.domain.singleton(pair);
                let candidates = match sought {
                    Sought::Entry => self.load(here, Kinds::PAIR, CAR),
                    Sought::Tail => here,
                };
                let (matches, truth) = self.pairs_with_car(sameness, key, candidates);
                found = self.join(found, matches);
                // Neither holds while the pair has no contents yet, and then the walk goes on.
                if truth.can_be_false || !truth.can_be_true {
                    pending.push(self.load(here, Kinds::PAIR, CDR));
                }
            }
        }
        found
    }

    fn pairs_with_car(
        &mut self,
        sameness: Sameness,
        key: Value,
        candidates: Value,
    ) -> (Value, Truth) {
        let mut matches = self.hidden_pairs(candidates);
        let can_be_false = matches.exists() || self.can_be(candidates, !Kinds::PAIR);
        let mut truth = Truth {
            can_be_true: matches.exists(),
            can_be_false,
        };
        for pair in self.machine.domain.members_of(candidates, Kinds::PAIR) {
            let car = self.machine.field(self.site, pair, CAR);
            self.machine.domain.work += 1 + self.machine.domain.members(car).len() / 8;
            let mut same = self.machine.domain.same(sameness, key, car);
            same.can_be_true = same.can_be_true && self.may_be_same(sameness, key, car);
            if same.can_be_true {
                let pair = self.machine.domain.singleton(pair);
                matches = self.join(matches, pair);
            }
            truth.can_be_true |= same.can_be_true;
            truth.can_be_false |= same.can_be_false;
        }
        (matches, truth)
    }

    /// The pairs in a value that are not objects of this machine's.
    fn hidden_pairs(&mut self, value: Value) -> Value {
        let hidden = self.machine.domain.hidden_parts(value, Kinds::PAIR);
        self.machine.domain.restrict(hidden, Kinds::PAIR)
    }

    /// The ways to read `front` and then a list as arguments: one for each short length, and one
    /// for all others.
    pub fn spread(&mut self, front: &[Value], mut list: Value) -> Vec<Reading> {
        let (mut readings, mut fixed) = (Vec::new(), SmallVec::from_slice(front));
        loop {
            // The list can end here, which makes a call with just the arguments so far.
            if self.can_be(list, Kinds::NULL) {
                readings.push((fixed.clone(), None));
            }
            let (item, rest) = (
                self.load(list, Kinds::PAIR, CAR),
                self.load(list, Kinds::PAIR, CDR),
            );
            // No list is longer, or none is yet: this state runs again when one arrives.
            if !item.exists() {
                return readings;
            }
            fixed.push(item);
            // `more` covers every later item, so it is sound to stop at any length.
            let repeats = self.join(list, rest) == list && fixed.len() > front.len() + 2;
            if repeats || fixed.len() > front.len() + MAX_POSITIONS {
                let more = self.items(rest);
                readings.push((fixed, Some(more).filter(|more| more.exists())));
                return readings;
            }
            list = rest;
        }
    }

    pub fn values(&mut self, items: Arguments<Value>) -> Value {
        let single = match (items.fixed, items.more) {
            (&[only], None) => return only,
            // There may be exactly one, which is returned as itself.
            (&[only], Some(_)) | (&[], Some(only)) => only,
            _ => Value::NOTHING,
        };
        let list = self.list(items);
        let several = self.container(Kinds::VALUES, &[list], Count::Many);
        self.join(several, single)
    }

    pub fn first_value(&mut self, value: Value) -> Value {
        let several = self.machine.domain.select(value, Kinds::VALUES);
        let list = self.load(several, Kinds::VALUES, 0);
        let mut first = self.load(list, Kinds::PAIR, CAR);
        if self.can_be(list, Kinds::NULL) {
            // Systems differ on what no values give where one is wanted.
            let unspecified = self.machine.domain.any(Kinds::UNSPECIFIED);
            first = self.join(first, unspecified);
        }
        let single = self.machine.domain.select(value, Kinds::ANY);
        self.join(single, first)
    }

    /// The ways to read what a producer returned as arguments.
    pub fn received(&mut self, value: Value) -> Vec<Reading> {
        let mut readings = Vec::new();
        let single = self.machine.domain.select(value, Kinds::ANY);
        if single.exists() {
            readings.push((SmallVec::from_slice(&[single]), None));
        }
        // Unknown code may return any number of values, and so may a procedure whose result is
        // unspecified.
        let open = self.machine.domain.hidden_parts(single, Kinds::ANY);
        if open.exists() {
            readings.push((SmallVec::new(), Some(open)));
        }
        for several in self.machine.domain.members_of(value, Kinds::VALUES) {
            let list = self.machine.field(self.site, several, 0);
            readings.extend(self.spread(&[], list));
        }
        readings
    }
}
