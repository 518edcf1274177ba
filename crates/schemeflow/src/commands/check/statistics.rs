//! What `--stats` prints.

use std::fmt;
use std::iter::Sum;
use std::time::Duration;

use ide::driver::Outcome;

#[derive(Clone, Copy, Default)]
pub struct Statistics {
    counts: [usize; 10],
    times: [Duration; 3],
}

impl Statistics {
    /// Files that share an analysis count it once, with the first of them.
    pub fn of(outcome: &Outcome, is_first: bool) -> Statistics {
        let analysis = outcome.analysis.as_ref().ok().filter(|_| is_first);
        let coverage = analysis.map(|analysis| analysis.expansion.coverage).unwrap_or_default();
        let flow = analysis.map(|analysis| analysis.facts.statistics).unwrap_or_default();
        let calls = outcome
            .analysis
            .as_ref()
            .ok()
            .map(|analysis| analysis.facts.calls_in(&analysis.expansion.program, analysis.root));
        let calls = calls.unwrap_or_default();
        let lines = outcome.document.text.lines().count();
        let counts = [
            1,
            lines,
            coverage.forms,
            coverage.expanded,
            calls.all,
            calls.known,
            calls.single_target,
            flow.states,
            flow.steps,
            usize::from(flow.exhausted),
        ];
        Statistics {
            counts,
            times: [outcome.timings.reading, outcome.timings.expansion, outcome.timings.analysis],
        }
    }
}

impl Sum for Statistics {
    fn sum<I: Iterator<Item = Statistics>>(all: I) -> Statistics {
        all.fold(Statistics::default(), |total, next| Statistics {
            counts: std::array::from_fn(|index| total.counts[index] + next.counts[index]),
            times: std::array::from_fn(|index| total.times[index] + next.times[index]),
        })
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [files, lines, forms, expanded, calls, known, single, states, steps, exhausted] = self.counts;
        let share = |part: usize, whole: usize| match whole {
            0 => "0 of 0".to_owned(),
            _ => format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole as f64),
        };
        writeln!(out, "files: {files}\nlines: {lines}")?;
        writeln!(out, "forms fully expanded: {}", share(expanded, forms))?;
        writeln!(out, "calls with a known callee: {}", share(known, calls))?;
        writeln!(out, "single-target calls: {}", share(single, calls))?;
        writeln!(out, "states: {states}\nsteps: {steps}\nout of budget: {exhausted}")?;
        for (phase, time) in ["reading", "expansion", "analysis"].into_iter().zip(self.times) {
            writeln!(out, "{phase}: {:.1} ms", 1000.0 * time.as_secs_f64())?;
        }
        Ok(())
    }
}
