//! What `--stats` prints.

use std::fmt;
use std::sync::OnceLock;
use std::time::Duration;

use expand::Coverage;
use ide::driver::{Job, Neighbourhood, Outcome};
use ide::workspace::{DefinedNames, Workspace};
use ide::{Analysis, CallCounts};

/// Takes the figures of the files of one workspace.
pub struct Counter<'a> {
    workspace: &'a Workspace,
    /// Listing them reads every file, so it waits for a name that has no binding.
    defined: OnceLock<DefinedNames>,
}

#[derive(Clone, Copy)]
enum Figure {
    Count(usize),
    Share { part: usize, whole: usize },
    Time(Duration),
}

/// Named figures, always in the same order.
#[derive(Default)]
pub struct Statistics(Vec<(&'static str, Figure)>);

impl Counter<'_> {
    pub fn new(workspace: &Workspace) -> Counter<'_> {
        Counter {
            workspace,
            defined: OnceLock::new(),
        }
    }

    pub fn of(&self, job: Job, outcome: &Outcome) -> Statistics {
        self.with(job, outcome, |analysis| {
            (analysis.expansion.coverage, analysis.facts.statistics)
        })
    }

    /// For a file whose analysis is an earlier file's, with which its forms and states were
    /// counted.
    pub fn of_shared(&self, job: Job, outcome: &Outcome) -> Statistics {
        self.with(job, outcome, |_| Default::default())
    }

    fn defined(&self) -> &DefinedNames {
        self.defined
            .get_or_init(|| DefinedNames::of(self.workspace))
    }

    /// How many more calls have a target once the file's neighbours join it.
    fn found_next_door(&self, job: Job, outcome: &Outcome, calls: &CallCounts) -> usize {
        if calls.without_target.is_empty() || !Neighbourhood::may_exist(outcome) {
            return 0;
        }
        let Some(neighbourhood) = Neighbourhood::of(job, outcome, self.defined()) else {
            return 0;
        };
        let analysis = neighbourhood.analysis();
        analysis.map_or(0, |analysis| {
            analysis.count_with_target(neighbourhood.file, &calls.without_target)
        })
    }

    fn with(
        &self,
        job: Job,
        outcome: &Outcome,
        totals: impl FnOnce(&Analysis) -> (Coverage, flow::Statistics),
    ) -> Statistics {
        let Ok(analysis) = &outcome.analysis else {
            return Statistics::default();
        };
        let calls = analysis.call_counts(outcome.file(), |name| {
            self.defined()
                .is_defined_outside(name.as_str(), &outcome.document)
        });
        let with_target =
            calls.all - calls.without_target.len() + self.found_next_door(job, outcome, &calls);
        let (coverage, machine) = totals(analysis);
        Statistics(vec![
            ("files", Figure::Count(1)),
            (
                "lines",
                Figure::Count(outcome.document.text.lines().count()),
            ),
            (
                "forms fully expanded",
                Figure::Share {
                    part: coverage.expanded,
                    whole: coverage.forms,
                },
            ),
            (
                "forms with no unknown head",
                Figure::Share {
                    part: coverage.resolved,
                    whole: coverage.forms,
                },
            ),
            (
                "calls with a known callee",
                Figure::Share {
                    part: calls.known,
                    whole: calls.all,
                },
            ),
            (
                "calls with a target",
                Figure::Share {
                    part: with_target,
                    whole: calls.all,
                },
            ),
            (
                "single-target calls",
                Figure::Share {
                    part: calls.single_target,
                    whole: calls.all,
                },
            ),
            ("states", Figure::Count(machine.states)),
            ("steps", Figure::Count(machine.steps)),
            ("out of budget", Figure::Count(machine.exhausted.into())),
            ("reading", Figure::Time(outcome.timings.reading)),
            ("expansion", Figure::Time(outcome.timings.expansion)),
            ("analysis", Figure::Time(outcome.timings.analysis)),
        ])
    }
}

impl Statistics {
    pub fn plus(mut self, other: &Statistics) -> Statistics {
        // The starting total has no figures, and neither has a file that was not analysed.
        if self.0.is_empty() {
            return Statistics(other.0.clone());
        }
        for ((_, total), (_, next)) in self.0.iter_mut().zip(&other.0) {
            match (total, *next) {
                (Figure::Count(total), Figure::Count(next)) => *total += next,
                (Figure::Time(total), Figure::Time(next)) => *total += next,
                (
                    Figure::Share { part, whole },
                    Figure::Share {
                        part: more,
                        whole: among,
                    },
                ) => {
                    *part += more;
                    *whole += among;
                }
                _ => unreachable!("a name always has the same kind of figure"),
            }
        }
        self
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|&(name, figure)| match figure {
            Figure::Count(count) => writeln!(out, "{name}: {count}"),
            // A share of nothing has no percentage.
            Figure::Share { whole: 0, .. } => writeln!(out, "{name}: 0 of 0"),
            Figure::Share { part, whole } => {
                writeln!(
                    out,
                    "{name}: {part} of {whole} ({:.1}%)",
                    100.0 * part as f64 / whole as f64
                )
            }
            Figure::Time(time) => writeln!(out, "{name}: {:.1} ms", 1000.0 * time.as_secs_f64()),
        })
    }
}
