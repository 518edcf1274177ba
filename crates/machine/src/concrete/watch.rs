//! Noticing whether a program overwrites anything that was there before a given moment.

use std::ops::Range;

use super::rewind::Level;
use super::value::Value;

/// A program that overwrites more old places than this is taken not to put them all back.
const MAX_OVERWRITTEN: usize = 32;

/// A set of addresses, to which only higher ones are added.
#[derive(Clone, Default)]
pub struct Addresses(Vec<Range<usize>>);

impl Addresses {
    #[inline]
    pub fn add(&mut self, range: Range<usize>) {
        match self.0.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ if range.is_empty() => {}
            _ => self.0.push(range),
        }
    }

    #[inline]
    pub fn contains(&self, address: usize) -> bool {
        // Ranges are added in order, so they are sorted.
        let next = self.0.partition_point(|range| range.end <= address);
        self.0.get(next).is_some_and(|range| range.start <= address)
    }

    /// Becomes the other addresses below `end`.
    fn invert(&mut self, end: usize) {
        let mut next = 0;
        for range in std::mem::take(&mut self.0) {
            self.add(next..range.start);
            next = range.end;
        }
        self.add(next..end);
    }
}

/// What is old: the cells and the objects that existed when the watch began, and all literals.
#[derive(Clone, Default)]
pub struct Old {
    pub cells: Addresses,
    pub objects: Addresses,
}

/// A place that holds one value.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// A cell of the pair or the block that starts at `holder`.
    Cell {
        holder: usize,
        offset: usize,
    },
    Global(usize),
    CurrentPort(usize),
}

#[derive(Clone, Default)]
pub struct Watch {
    pub old: Old,
    /// The old places that have been written, each with the value that it held first.
    pub overwritten: Vec<(Place, Value)>,
    /// Whether there has been a change of which no record is kept.
    pub has_changed: bool,
    /// While it is paused it notes nothing, and `old` holds what is not old.
    pub is_paused: bool,
    /// Where the new things start, for as long as all that is old lies before them.
    pub level: Option<Level>,
}

impl Watch {
    /// Pauses it or lets it go on, in a store of this many cells and objects.
    pub fn toggle(&mut self, cells: usize, objects: usize) {
        // The collector keeps track of one set. Since that is the young things during a pause, all
        // that is made meanwhile counts as old afterwards.
        self.old.cells.invert(cells);
        self.old.objects.invert(objects);
        self.is_paused = !self.is_paused;
        self.level = None;
    }

    pub fn note(&mut self, place: Place, held: Value) {
        if self.is_paused {
            return;
        }
        // Only the first value of a place is compared with its last.
        if self.has_changed || self.overwritten.iter().any(|&(other, _)| other == place) {
            return;
        }
        // To report a change that was undone costs the host time, but never a wrong answer.
        if self.overwritten.len() == MAX_OVERWRITTEN {
            self.has_changed = true;
        } else {
            self.overwritten.push((place, held));
        }
    }
}
