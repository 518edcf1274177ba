//! `schemeflow check`: the diagnostics of files and folders.

mod formats;
mod statistics;
mod way;

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ide::driver::{Crew, Job, ModuleCache, Outcome, contain_panic};
use ide::workspace::Workspace;
use ide::{Code, Diagnostic, Severity};
use indicatif::{ProgressBar, ProgressStyle};
use statistics::{Counter, Statistics};

use super::{COULD_NOT, Project, Target, complain};
use crate::escape;
use crate::settings::Layer;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, and folders to search for Scheme files
    #[arg(required = true, value_name = "PATH")]
    targets: Vec<PathBuf>,
    /// How to print the reports
    #[arg(long, default_value = "text")]
    format: formats::Format,
    /// Report this code as an error
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Code::ALL.map(Code::name))
        .try_map(|name| Code::from_name(&name).ok_or("no such code")))]
    deny: Vec<Code>,
    #[command(flatten)]
    settings: Layer,
    /// Print states, time and the share of single-target calls on standard error
    #[arg(long, help_heading = "Studying the analysis")]
    stats: bool,
}

struct Checked<'a> {
    target: &'a Target,
    diagnostics: Vec<Diagnostic>,
    /// One for each of the diagnostics.
    ways: Vec<Vec<way::Place>>,
    failure: Option<String>,
    statistics: Statistics,
}

pub fn run(mut arguments: Arguments) -> Result<ExitCode, String> {
    arguments
        .deny
        .iter()
        .for_each(|&code| arguments.settings.deny(code));
    let mut project = Project::around(&arguments.targets, arguments.settings);
    let (targets, mut failures) = project.targets(&arguments.targets);
    let counter = arguments.stats.then(|| Counter::new(&project.workspace));
    let checked = check_all(&project.workspace, &targets, counter.as_ref())?;
    failures.extend(checked.iter().filter_map(|file| file.failure.clone()));
    // With nothing but failures, an empty report would read as a clean one.
    if !targets.is_empty() || failures.is_empty() {
        formats::print(arguments.format, &checked)?;
    }
    failures.iter().for_each(complain);
    if arguments.stats {
        eprint!(
            "{}",
            checked
                .iter()
                .fold(Statistics::default(), |total, file| total
                    .plus(&file.statistics))
        );
    }
    let is_faulty = checked
        .iter()
        .flat_map(|file| &file.diagnostics)
        .any(|found| found.severity >= Severity::Warning);
    // The process is about to end, and freeing every tree would take a good part of its time.
    std::mem::forget(project);
    // A file that was not checked outranks a fault, since the reports are then incomplete.
    Ok(ExitCode::from(if failures.is_empty() {
        u8::from(is_faulty)
    } else {
        COULD_NOT
    }))
}

fn check_all<'a>(
    workspace: &Workspace,
    targets: &'a [Target],
    counter: Option<&Counter>,
) -> Result<Vec<Checked<'a>>, String> {
    let groups = groups(workspace, targets);
    let progress = progress_bar(targets.len());
    let caches = Crew::caches_for_every_core(ModuleCache::for_reports);
    let crew = Crew {
        caches: &caches,
        progress: &|_| (),
    };
    let checked = crew.map(&groups, |group, cache| {
        let members = group.iter().map(|&index| &targets[index]);
        let checked = check_group(workspace, cache, members, counter);
        progress.set_message(escape::line(&targets[group[0]].name));
        progress.inc(group.len() as u64);
        Ok(checked)
    });
    progress.finish_and_clear();
    // The process is about to end, and freeing them would only delay that.
    std::mem::forget(caches);
    let checked = checked.map_err(|failure| failure.to_string())?;
    let mut done: Vec<_> = groups
        .concat()
        .into_iter()
        .zip(checked.into_iter().flatten())
        .collect();
    // The groups ran longest first, and the output follows the order of the arguments.
    done.sort_by_key(|&(index, _)| index);
    Ok(done.into_iter().map(|(_, checked)| checked).collect())
}

/// A library and the bodies that it includes share one analysis. Long files go first, so that the
/// threads finish together.
fn groups(workspace: &Workspace, targets: &[Target]) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<Vec<PathBuf>, Vec<usize>> = BTreeMap::new();
    for (index, target) in targets.iter().enumerate() {
        // A panic here is met again by the file's own job, which reports it.
        let roots =
            contain_panic(|| Ok(Job::new(workspace, &target.document, &target.settings).roots()));
        let paths = roots
            .unwrap_or_default()
            .documents
            .iter()
            .map(|root| root.path.clone())
            .collect();
        groups.entry(paths).or_default().push(index);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    let length = |group: &Vec<usize>| {
        group
            .iter()
            .map(|&index| targets[index].document.text.len())
            .sum::<usize>()
    };
    groups.sort_by_cached_key(|group| std::cmp::Reverse(length(group)));
    groups
}

fn check_group<'a>(
    workspace: &Workspace,
    cache: &ModuleCache,
    group: impl Iterator<Item = &'a Target>,
    counter: Option<&Counter>,
) -> Vec<Checked<'a>> {
    let mut earlier: Option<(&Target, Outcome)> = None;
    let check = |target: &'a Target| {
        // Other settings may find other libraries, so only work with the same ones is taken over.
        let shared = earlier
            .as_ref()
            .filter(|(other, _)| other.settings == target.settings);
        let job = Job {
            cache: Some(cache),
            ..Job::new(workspace, &target.document, &target.settings)
        };
        let outcome = Job {
            earlier: shared.map(|(_, outcome)| outcome),
            ..job
        }
        .run();
        let failure = outcome
            .analysis
            .as_ref()
            .err()
            .map(|failure| format!("{}: {failure}", target.name));
        let diagnostics = if failure.is_some() {
            Vec::new()
        } else {
            outcome.diagnostics().to_vec()
        };
        let ways = way::ways(&outcome, &target.name, &diagnostics);
        let statistics = match (counter, shared) {
            (None, _) => Statistics::default(),
            (Some(counter), Some(_)) => counter.of_shared(job, &outcome),
            (Some(counter), None) => counter.of(job, &outcome),
        };
        earlier = Some((target, outcome));
        Checked {
            target,
            diagnostics,
            ways,
            failure,
            statistics,
        }
    };
    group.map(check).collect()
}

fn progress_bar(files: usize) -> ProgressBar {
    if files < 2 || !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}");
    ProgressBar::new(files as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
