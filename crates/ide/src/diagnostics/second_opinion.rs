//! Whether a finding still stands when parts of the program are varied. One that does not rests on
//! the values which those parts happen to have.

use std::sync::Arc;

use flow::{Cancelled, Facts, Precision, Variation};

use crate::Analysis;

/// While a keystroke waits, a program that took more steps than this is not analysed again.
const MAX_PROMPT_STEPS: usize = 50_000;

/// How long the reports may take.
#[derive(Clone, Copy)]
pub(super) enum Patience<'a> {
    /// Those that would take another long analysis are left out.
    Prompt,
    /// As long as they need, unless this says that they are no longer wanted.
    Thorough(&'a dyn Fn() -> bool),
}

impl Analysis {
    /// The findings, in their order, that also hold of the varied program.
    pub(super) fn confirmed<T>(
        &self,
        mut findings: Vec<T>,
        variation: &Variation,
        patience: Patience,
        holds: impl Fn(&Analysis, &T) -> bool,
    ) -> Vec<T> {
        if findings.is_empty() || variation.is_empty() {
            return findings;
        }
        let cancelled = match patience {
            Patience::Prompt if self.facts.statistics.steps > MAX_PROMPT_STEPS => {
                return Vec::new();
            }
            Patience::Prompt => &|| false,
            Patience::Thorough(cancelled) => cancelled,
        };
        let verdicts = |facts: Facts| -> Vec<bool> {
            let other = self.with_facts(facts);
            let holds = |finding| !other.facts.gave_up && holds(&other, finding);
            findings.iter().map(holds).collect()
        };
        let varied = |precision| {
            let facts = flow::analyse_varied(self.program(), precision, variation, cancelled);
            facts.unwrap_or_else(|Cancelled| Facts::unknown(self.program()))
        };
        let mut stands = verdicts(varied(Precision::Quick));
        if stands.contains(&false)
            && let Some(quick) = self.facts.unsharpened(self.program())
        {
            // The quick pass has a say only on what it finds by itself. The rest takes the slow one.
            let is_quick = verdicts(quick);
            let mut open: Vec<usize> = (0..findings.len()).collect();
            open.retain(|&index| !stands[index] && !is_quick[index]);
            if !open.is_empty() {
                let sharper = verdicts(varied(self.facts.precision));
                for index in open {
                    stands[index] = sharper[index];
                }
            }
        }
        let mut stands = stands.into_iter();
        findings.retain(|_| stands.next() == Some(true));
        findings
    }

    fn with_facts(&self, facts: Facts) -> Analysis {
        Analysis::new(
            self.root,
            self.files.clone(),
            self.expansion.clone(),
            Arc::new(facts),
        )
    }
}
