//! Noticing whether a program overwrites anything that was there before a given moment.

use std::ops::Range;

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
}

impl Watch {
    pub fn note(&mut self, place: Place, held: Value) {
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
