//! Continuation marks. Those of one frame are an association list, which lies on top of the frame
//! as a [`Frame::Marks`]. Those of a continuation are a list of such lists, the innermost first.

use super::address::{Env, Kont, NOWHERE};
use super::machine::Concrete;
use super::value::Value;
use crate::state::{Frame, Site};

impl Concrete {
    /// The marks of the top frame, and the continuation without them.
    fn split_marks(&self, kont: Kont) -> (Value, Kont) {
        if kont.frame() != NOWHERE
            && let (_, Frame::Marks { marks }, under) = self.heap.frame(kont)
        {
            return (marks, under);
        }
        (Value::Null, kont)
    }

    fn cars(&self, list: Value) -> impl Iterator<Item = Value> {
        let pairs = std::iter::successors(self.halves(list), |&(_, rest)| self.halves(rest));
        pairs.map(|(element, _)| element)
    }

    /// The keys and values of one frame.
    fn frame_marks(&self, marks: Value) -> impl Iterator<Item = (Value, Value)> {
        self.cars(marks).filter_map(|entry| self.halves(entry))
    }

    fn value_in_frame(&self, marks: Value, key: Value) -> Option<Value> {
        let found = self
            .frame_marks(marks)
            .find(|&(own, _)| self.is_eqv(own, key));
        found.map(|(_, value)| value)
    }

    /// The old marks are popped and not changed, since a captured continuation may hold them. So a
    /// loop that marks in tail position runs in constant space.
    pub(super) fn with_mark(
        &mut self,
        site: Site<Env>,
        key: Value,
        value: Value,
        kont: Kont,
    ) -> Kont {
        let (old, under) = self.split_marks(kont);
        let mut entries: Vec<_> = self.frame_marks(old).collect();
        entries.retain(|&(own, _)| !self.is_eqv(own, key));
        entries.push((key, value));
        self.charge(entries.len());
        let mut marks = Value::Null;
        for (key, value) in entries {
            let entry = self.cons(key, value);
            marks = self.cons(entry, marks);
        }
        let marked = self.heap.push_frame(site, Frame::Marks { marks }, under);
        // A handler may have been installed since the frame was first marked.
        Kont::new(marked.frame(), kont.handlers())
    }

    pub(super) fn immediate_mark(&self, key: Value, kont: Kont) -> Option<Value> {
        self.value_in_frame(self.split_marks(kont).0, key)
    }

    pub(super) fn marks_of(&mut self, mut kont: Kont) -> Value {
        let (mut found, mut depth) = (Vec::new(), 0);
        while kont.frame() != NOWHERE {
            let (_, frame, under) = self.heap.frame(kont);
            if let Frame::Marks { marks } = frame {
                found.push(marks);
            }
            kont = under;
            depth += 1;
        }
        self.charge(depth);
        self.list(&found, Value::Null)
    }

    pub(super) fn marks_under(&mut self, frames: Value, key: Value) -> Value {
        let (mut found, mut searched) = (Vec::new(), 0);
        for marks in self.cars(frames) {
            found.extend(self.value_in_frame(marks, key));
            searched += self.frame_marks(marks).count();
        }
        self.charge(searched);
        self.list(&found, Value::Null)
    }

    /// Pays for a walk that has been made. If that takes the last fuel, the next step stops.
    fn charge(&mut self, cells: usize) {
        self.set_fuel(self.fuel().saturating_sub(cells as u64 / 4));
    }
}
