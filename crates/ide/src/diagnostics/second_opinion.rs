//! Whether a finding still stands when parts of the program are varied. One that does not rests on
//! the values which those parts happen to have.

use std::sync::Arc;

use flow::{Facts, Precision, Variation};

use crate::Analysis;

/// While a keystroke waits, a program that took more steps than this is not analysed again.
const MAX_PROMPT_STEPS: usize = 50_000;

/// How long the reports may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    /// Those that would take another long analysis are left out.
    Prompt,
    Thorough,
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
        if patience == Patience::Prompt && self.facts.statistics.steps > MAX_PROMPT_STEPS {
            return Vec::new();
        }
        let verdicts = |facts: Facts| -> Vec<bool> {
            let other = self.with_facts(facts);
            let holds = |finding| !other.facts.gave_up && holds(&other, finding);
            findings.iter().map(holds).collect()
        };
        let varied = |precision| flow::analyse_varied(self.program(), precision, variation);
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
