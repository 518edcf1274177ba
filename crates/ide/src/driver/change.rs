//! An edit, and the settled reports that are carried through it so that they do not blink.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::{Code, Diagnostic};

/// Bytes of a text, and how many took their place.
pub struct Change {
    pub replaced: Range<u32>,
    pub inserted: u32,
}

impl Change {
    /// The smallest one that makes `new` of `old`, with the text that it inserts.
    pub fn between<'a>(old: &str, new: &'a str) -> (Change, &'a str) {
        let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
            pairs
                .take_while(|(old, new)| old == new)
                .map(|(character, _)| character.len_utf8())
                .sum()
        };
        let prefix = shared(&mut old.chars().zip(new.chars()));
        // Sought after the prefix, so that the two cannot overlap in a repetitive text.
        let suffix = shared(&mut old[prefix..].chars().rev().zip(new[prefix..].chars().rev()));
        let inserted = &new[prefix..new.len() - suffix];
        (
            Change {
                replaced: prefix as u32..(old.len() - suffix) as u32,
                inserted: inserted.len() as u32,
            },
            inserted,
        )
    }

    /// Moves a report along with the text, unless the change touches it.
    fn carry(&self, diagnostic: &mut Diagnostic) -> bool {
        let (span, replaced) = (&mut diagnostic.span, &self.replaced);
        if replaced.end <= span.start {
            // The subtraction comes first and cannot go below zero, as the span starts after the
            // change.
            span.start = span.start - replaced.end + replaced.start + self.inserted;
            span.end = span.end - replaced.end + replaced.start + self.inserted;
            return true;
        }
        span.end <= replaced.start
    }
}

/// The reports of the last full pass that depend on flow, moved along with the text since. In order
/// of place.
#[derive(Default)]
pub(super) struct Carried(Vec<Diagnostic>);

impl Carried {
    pub(super) fn new(settled: &[Diagnostic]) -> Carried {
        // The places in related information and fixes would not be moved.
        let bare = |found: &Diagnostic| Diagnostic {
            related: Vec::new(),
            fixes: Vec::new(),
            ..found.clone()
        };
        Carried(
            settled
                .iter()
                .filter(|found| found.code.is_from_flow())
                .map(bare)
                .collect(),
        )
    }

    pub(super) fn follow(&mut self, change: &Change) {
        self.0.retain_mut(|diagnostic| change.carry(diagnostic));
    }

    /// A quick pass's reports with those that it lacks, and without those that a carried dead arm
    /// hides.
    pub(super) fn merge(&self, quick: &[Diagnostic]) -> Vec<Diagnostic> {
        let key =
            |diagnostic: &Diagnostic| (diagnostic.code, diagnostic.span.start, diagnostic.span.end);
        let found: BTreeSet<_> = quick.iter().map(key).collect();
        // Where both have a report, the quick pass's is about the text as it is now.
        let mut merged: Vec<_> = self
            .0
            .iter()
            .filter(|carried| !found.contains(&key(carried)))
            .cloned()
            .collect();
        let arms: Vec<_> = merged
            .iter()
            .filter(|carried| carried.code == Code::DeadBranch)
            .map(|arm| arm.span)
            .collect();
        let is_hidden = |found: &Diagnostic| {
            // Only outermost arms are reported, so they do not overlap and only the last can hold
            // it.
            let before = &arms[..arms.partition_point(|arm| arm.start <= found.span.start)];
            found.code.is_from_flow() && before.last().is_some_and(|arm| found.span.end <= arm.end)
        };
        merged.extend(quick.iter().filter(|found| !is_hidden(found)).cloned());
        merged.sort_by_key(|diagnostic| diagnostic.span.start);
        merged
    }
}
