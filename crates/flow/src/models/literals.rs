//! Quoted data. A small literal keeps its shape; a large or cyclic one is summarised.

use ir::{Datum, DatumId, ExprId};
use machine::{Arguments, Site};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use standard::Kinds;

use super::at::At;
use crate::address::TOP;
use crate::domain::{Atom, Count, Value, field};
use crate::engine::{Abstract, Engine};
use crate::facts::Constant;

/// A summary has one pair and one vector for each depth of nesting, up to this many.
const SUMMARY_DEPTH: usize = 3;

impl<S> Abstract<'_, S>
where
    Self: Engine,
{
    #[inline]
    pub fn literal(&mut self, expr: ExprId, datum: DatumId) -> Value {
        if !self.literals[datum].exists() {
            // A literal is one object, whichever activation evaluates it.
            self.literals[datum] = At::new(self, Site { expr, env: TOP }).quoted(datum);
        }
        self.literals[datum]
    }
}

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    fn quoted(&mut self, datum: DatumId) -> Value {
        let kind = self.machine.program[datum].kind();
        if !Kinds::CONTAINER.contains(kind) {
            self.simple(datum)
        } else if !<Abstract<S> as Engine>::HOLDS_LITERALS {
            // The literal outlives the region, and other code may have changed it.
            self.machine.domain.unknown(kind, Some(self.site.expr))
        } else if self.fits(datum, &mut self.machine.domain.bounds.containers.min(64)) {
            self.exact(datum)
        } else {
            self.summary(datum)
        }
    }

    fn simple(&mut self, id: DatumId) -> Value {
        let (datum, domain) = (&self.machine.program[id], &mut self.machine.domain);
        match (Constant::of(datum), datum) {
            (Some(constant), _) => domain.constant(constant, datum.kind()),
            (None, Datum::Number(_) | Datum::String(_)) => {
                domain.constant(Constant::Literal(id), datum.kind())
            }
            (None, Datum::Foreign(_)) => domain.unknown(datum.kind(), Some(self.site.expr)),
            (None, _) => domain.any(datum.kind()),
        }
    }

    /// Whether the datum has no more parts than `room`, which they use up.
    fn fits(&self, datum: DatumId, room: &mut usize) -> bool {
        let (items, tail) = match &self.machine.program[datum] {
            Datum::List { items, tail } => (items, Some(tail)),
            Datum::Vector(items) => (items, None),
            _ => return true,
        };
        // Each container uses some room, so a cyclic literal runs out too.
        let Some(left) = room.checked_sub(items.len().max(1)) else {
            return false;
        };
        *room = left;
        items.iter().chain(tail).all(|&part| self.fits(part, room))
    }

    fn exact(&mut self, datum: DatumId) -> Value {
        let program = self.machine.program;
        let mut all = |items: &[DatumId]| {
            items
                .iter()
                .map(|&item| self.exact(item))
                .collect::<SmallVec<[Value; 8]>>()
        };
        match &program[datum] {
            Datum::List { items, tail } => {
                let items = all(items);
                let tail = self.exact(*tail);
                self.chain(Arguments::exactly(&items), tail)
            }
            Datum::Vector(items) => {
                let items = all(items);
                self.vector(Arguments::exactly(&items))
            }
            _ => self.simple(datum),
        }
    }

    fn summary(&mut self, root: DatumId) -> Value {
        let program = self.machine.program;
        let levels: [[Atom; 2]; SUMMARY_DEPTH] = std::array::from_fn(|_| {
            [Kinds::PAIR, Kinds::VECTOR].map(|kind| self.allocate(kind, None, Count::Many))
        });
        let value_at = |at: &mut Self, datum: DatumId, depth: usize| match program[datum] {
            Datum::List { .. } => at.machine.domain.singleton(levels[depth][0]),
            Datum::Vector(_) => at.machine.domain.singleton(levels[depth][1]),
            _ => at.simple(datum),
        };
        let (mut pending, mut seen) = (vec![(root, 0)], FxHashSet::default());
        while let Some((datum, depth)) = pending.pop() {
            // All that is deeper shares the last level, which then holds itself.
            let ([pair, vector], inner) = (levels[depth], (depth + 1).min(SUMMARY_DEPTH - 1));
            let mut contents = |at: &mut Self, parts: &[DatumId], depth: usize| {
                at.machine.domain.work += parts.len() / 4;
                parts.iter().fold(Value::NOTHING, |all, &part| {
                    if Kinds::CONTAINER.contains(program[part].kind()) && seen.insert((part, depth))
                    {
                        pending.push((part, depth));
                    } else if at
                        .machine
                        .domain
                        .open(all)
                        .any
                        .contains(program[part].kind())
                    {
                        // "Any of this kind" is there already, so a long table interns no more
                        // constants.
                        return all;
                    }
                    let value = value_at(at, part, depth);
                    at.join(all, value)
                })
            };
            match &program[datum] {
                Datum::List { items, tail } => {
                    let (item, tail) = (
                        contents(self, items, inner),
                        contents(self, &[*tail], depth),
                    );
                    // The pair stands for the whole spine, so it is its own tail.
                    let rest = if items.len() > 1 {
                        value_at(self, datum, depth)
                    } else {
                        Value::NOTHING
                    };
                    for (field, value) in
                        [(field::CAR, item), (field::CDR, tail), (field::CDR, rest)]
                    {
                        self.initialise(pair, field, value);
                    }
                }
                Datum::Vector(items) => {
                    let item = contents(self, items, inner);
                    self.initialise(vector, field::ANY_SLOT, item);
                    self.initialise(vector, field::EVERY_SLOT, item);
                }
                _ => {}
            }
        }
        value_at(self, root, 0)
    }
}
