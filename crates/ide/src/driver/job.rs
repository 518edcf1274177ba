//! One run of the reader, the expander and the machine for one file.

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use expand::{Expansion, Focus};
use flow::{Facts, Precision};
use ir::FileId;

use super::reading::{Inputs, Reading};
use super::{ModuleCache, Outcome, Settings, Timings};
use crate::workspace::{Document, Finder, MAX_FILE_BYTES, Reach, Roots, Workspace};
use crate::{Analysis, SourceFile};

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Cancelled,
    TooLarge,
    Unreadable(String),
    Panicked(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Cancelled => write!(out, "the analysis was cancelled"),
            Failure::TooLarge => write!(
                out,
                "the file is over the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            ),
            Failure::Unreadable(cause) => write!(out, "{cause}"),
            Failure::Panicked(message) => {
                write!(out, "a bug in schemeflow stopped the analysis: {message}")
            }
        }
    }
}

/// Turns a panic into a failure, so that it costs only this work.
pub fn contain_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str);
        let message = message
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Failure::Panicked(message.to_owned()))
    })
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub workspace: &'a Workspace,
    pub document: &'a Arc<Document>,
    pub settings: &'a Arc<Settings>,
    pub reach: Reach,
    pub options: flow::Options,
    /// Any offset in it is the document's.
    pub focus: Focus<'a>,
    /// That of the thread which runs the job.
    pub cache: Option<&'a ModuleCache>,
    /// A current outcome with the same settings, whose work is taken over where it is the same.
    pub earlier: Option<&'a Outcome>,
    pub cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Job<'a> {
    /// The job that gives a file's final diagnostics, in the editor and on the command line alike.
    pub fn new(
        workspace: &'a Workspace,
        document: &'a Arc<Document>,
        settings: &'a Arc<Settings>,
    ) -> Job<'a> {
        let options = flow::Options {
            precision: settings.precision,
            navigation: false,
        };
        Job {
            workspace,
            document,
            settings,
            reach: Reach::Loaders,
            options,
            focus: Focus::Whole,
            cache: None,
            earlier: None,
            cancelled: &|| false,
        }
    }

    pub fn with_navigation(self) -> Job<'a> {
        Job {
            options: flow::Options {
                navigation: true,
                ..self.options
            },
            ..self
        }
    }

    /// The job that answers a keystroke.
    pub fn quick(self) -> Job<'a> {
        Job {
            reach: Reach::Owners,
            options: flow::Options {
                precision: Precision::Quick,
                navigation: true,
            },
            ..self
        }
    }

    /// The job that gives the settled answers to questions.
    pub fn with_importers(self) -> Job<'a> {
        Job {
            reach: Reach::Importers,
            ..self.with_navigation()
        }
    }

    pub fn run(self) -> Outcome {
        self.run_from(|| self.roots())
    }

    /// The files that the expansion starts from. Jobs with the same ones can share their work.
    pub fn roots(self) -> Roots {
        self.finder().roots(self.document, self.reach)
    }

    pub(super) fn finder(self) -> Finder<'a> {
        Finder {
            workspace: self.workspace,
            paths: &self.settings.paths,
        }
    }

    pub(super) fn run_from(self, roots: impl FnOnce() -> Roots) -> Outcome {
        let mut outcome = Outcome {
            document: self.document.clone(),
            settings: self.settings.clone(),
            reach: self.reach,
            options: self.options,
            offset: match self.focus {
                Focus::At(offset) => Some(offset),
                _ => None,
            },
            roots: Roots::default(),
            inputs: Inputs::default(),
            analysis: Err(Failure::TooLarge),
            timings: Timings::default(),
            diagnostics: OnceLock::new(),
        };
        outcome.analysis = contain_panic(|| {
            let started = Instant::now();
            outcome.roots = roots();
            if self.document.is_too_large() {
                return Err(Failure::TooLarge);
            }
            // Held until the analysis has it too, or a file that is not open would be read twice.
            let _tree = self.document.parse();
            outcome.timings.reading = started.elapsed();
            let analysis = self.analyse(&mut outcome)?;
            analysis.file(outcome.file()).map(SourceFile::parse);
            Ok(analysis)
        });
        outcome
    }

    fn analyse(self, outcome: &mut Outcome) -> Result<Analysis, Failure> {
        let started = Instant::now();
        let earlier = self
            .earlier
            .filter(|earlier| earlier.covers(self.document, &outcome.roots.documents));
        let earlier = earlier.and_then(|earlier| Some((earlier, earlier.analysis.as_ref().ok()?)));
        let expansion = match earlier {
            Some((earlier, analysis)) => {
                outcome.inputs = earlier.inputs.clone();
                analysis.expansion.clone()
            }
            None => {
                outcome.inputs = Inputs::new(self.finder());
                Arc::new(self.expand(&outcome.roots.documents, &mut outcome.inputs)?)
            }
        };
        outcome.timings.expansion = started.elapsed();
        let facts = match earlier.filter(|(earlier, _)| earlier.options == self.options) {
            Some((_, analysis)) => analysis.facts.clone(),
            None if matches!(self.focus, Focus::Bindings(_)) => {
                Arc::new(Facts::unknown(&expansion.program))
            }
            None => {
                let facts = flow::analyse(&expansion.program, &self.options, self.cancelled);
                Arc::new(facts.map_err(|_| Failure::Cancelled)?)
            }
        };
        outcome.timings.analysis = started.elapsed() - outcome.timings.expansion;
        let files = (0..)
            .map(FileId)
            .zip(&outcome.inputs.documents)
            .map(|(id, document)| SourceFile::new(id, document.clone()));
        Ok(Analysis::new(
            expansion.files[0],
            files.collect(),
            expansion,
            facts,
        ))
    }

    fn expand(self, roots: &[Arc<Document>], inputs: &mut Inputs) -> Result<Expansion, Failure> {
        let expansion = self.expand_roots(roots, inputs)?;
        if inputs
            .id(self.document)
            .is_some_and(|file| expansion.files.contains(&file))
        {
            return Ok(expansion);
        }
        // Its owners name it only in code that they leave out, such as another system's
        // `cond-expand` clause.
        self.expand_roots(std::slice::from_ref(self.document), inputs)
    }

    fn expand_roots(
        self,
        roots: &[Arc<Document>],
        inputs: &mut Inputs,
    ) -> Result<Expansion, Failure> {
        let focus = match self.focus {
            // The expander would take the offset to be in the owner.
            Focus::At(_) if roots[0].path != self.document.path => Focus::Whole,
            focus => focus,
        };
        let options = expand::Options {
            dialect: self.settings.dialect,
            cancelled: Some(self.cancelled),
            focus,
        };
        let for_once = ModuleCache::default();
        self.cache.unwrap_or(&for_once).lend(|cache, known| {
            known.refresh(self.finder(), cache);
            let reading = Reading {
                finder: self.finder(),
                known: RefCell::new(std::mem::take(known)),
                inputs: RefCell::new(std::mem::take(inputs)),
            };
            let sources: Vec<_> = roots.iter().map(|root| reading.root(root)).collect();
            let expansion = cache.expand(&sources[0], &sources[1..], &reading, options);
            (*known, *inputs) = (reading.known.into_inner(), reading.inputs.into_inner());
            let roots: Vec<_> = sources.iter().map(|source| source.file).collect();
            let consulted = cache.consulted(&roots).into_iter();
            inputs
                .consulted
                .extend(consulted.filter_map(|file| known.get(file).cloned()));
            expansion.map_err(|_| Failure::Cancelled)
        })
    }
}
