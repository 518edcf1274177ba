//! What a question is answered from: the best analysis of its file that can be had at once.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use expand::{Focus, Kind};
use ir::Span;

use super::{Crew, Failure, Job, ModuleCache, Outcome};
use crate::Analysis;
use crate::workspace::{Document, Workspace};

/// A span that means the same in every analysis.
#[derive(Clone, Debug)]
pub struct Place {
    pub document: Arc<Document>,
    pub start: u32,
    pub end: u32,
}

impl Place {
    /// For a span that is known to be in this document.
    pub fn new(document: &Arc<Document>, span: Span) -> Place {
        Place {
            document: document.clone(),
            start: span.start,
            end: span.end,
        }
    }
}

impl Ord for Place {
    fn cmp(&self, other: &Place) -> Ordering {
        (&self.document.path, self.start, self.end).cmp(&(
            &other.document.path,
            other.start,
            other.end,
        ))
    }
}

impl PartialOrd for Place {
    fn partial_cmp(&self, other: &Place) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Place {}

impl Outcome {
    /// `None` in the prelude.
    pub fn place(&self, span: Span) -> Option<Place> {
        Some(Place::new(self.document_of(span.file)?, span))
    }

    pub fn analysis(&self) -> Result<&Analysis, Failure> {
        self.analysis.as_ref().map_err(Failure::clone)
    }
}

/// The outcomes that are kept for a document, from the best answers to the soonest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    WithImporters,
    Full,
    Quick,
    /// Of the text around one position only.
    Focused,
}

/// Where the outcomes of a view's document are kept.
pub(super) trait Store {
    fn current(&self, pass: Pass, now: Job) -> Option<Arc<Outcome>>;

    fn keep(&self, pass: Pass, outcome: &Arc<Outcome>);
}

/// With no session there is only the settled outcome.
impl Store for Arc<Outcome> {
    fn current(&self, pass: Pass, _: Job) -> Option<Arc<Outcome>> {
        (pass == Pass::WithImporters).then(|| self.clone())
    }

    fn keep(&self, _: Pass, _: &Arc<Outcome>) {}
}

pub struct View<'a> {
    pub workspace: &'a Workspace,
    pub(super) job: Result<Job<'a>, Failure>,
    pub(super) store: &'a dyn Store,
    pub(super) crew: Crew<'a>,
    pub(super) cancelled: &'a (dyn Fn() -> bool + Sync),
    pub(super) limits: RefCell<BTreeSet<String>>,
}

impl<'a> View<'a> {
    /// For a question with no session: the answers are those of a settled editor.
    pub fn settled<T>(job: Job, ask: impl FnOnce(&View) -> T) -> T {
        let caches = Crew::caches_for_every_core(ModuleCache::default);
        let job = Job {
            cache: Some(&caches[0]),
            ..job
        };
        ask(&View {
            workspace: job.workspace,
            job: Ok(job),
            store: &Arc::new(job.with_importers().run()),
            crew: Crew {
                caches: &caches,
                progress: &|_| (),
            },
            cancelled: job.cancelled,
            limits: RefCell::default(),
        })
    }

    /// Why the answers given so far may lack something, as messages for the user.
    pub fn limits(&self) -> BTreeSet<String> {
        self.limits.borrow().clone()
    }

    pub(super) fn note_limits(&self, messages: impl IntoIterator<Item = String>) {
        self.limits.borrow_mut().extend(messages);
    }

    pub fn document(&self) -> Result<&'a Arc<Document>, Failure> {
        Ok(self.job.clone()?.document)
    }

    /// The best outcome for all of the document that is there already, or else its quick one.
    pub fn outcome(&self) -> Result<Arc<Outcome>, Failure> {
        let job = self.live_job()?;
        Ok(self.best_kept(job).unwrap_or_else(|| self.quick(job)))
    }

    /// An outcome that can answer about this position, and perhaps about nothing else.
    pub fn outcome_at(&self, offset: u32) -> Result<Arc<Outcome>, Failure> {
        let outcome = self.outcome_for(Focus::At(offset))?;
        // A library has unknown callers anyway, but a part of a script only for want of the rest.
        if outcome.is_partial()
            && outcome.kind() != Some(Kind::Library)
            && outcome.analysis()?.lacks_value_at(outcome.position(offset))
        {
            return self.outcome();
        }
        Ok(outcome)
    }

    /// Only a large document is worth analysing in part.
    pub(super) fn outcome_for(&self, focus: Focus) -> Result<Arc<Outcome>, Failure> {
        let job = self.live_job()?;
        if !job.document.is_large() {
            return self.outcome();
        }
        // The machine may get through a part where it gave up on the whole.
        if let Some(whole) = self.best_kept(job).filter(|whole| whole.has_facts()) {
            return Ok(whole);
        }
        // Completion and signature help ask about the same position after each keystroke.
        let earlier = self.store.current(Pass::Focused, job);
        if let Some(earlier) =
            earlier.filter(|earlier| earlier.offset.map(Focus::At) == Some(focus))
        {
            return Ok(earlier);
        }
        let outcome = Arc::new(
            Job {
                focus,
                ..job.quick()
            }
            .run(),
        );
        // If the focus left nothing out, this is the quick pass and can answer any question.
        let pass = if outcome.is_partial() {
            Pass::Focused
        } else {
            Pass::Quick
        };
        self.store.keep(pass, &outcome);
        Ok(outcome)
    }

    pub(super) fn live_job(&self) -> Result<Job<'a>, Failure> {
        let job = self.job.clone()?;
        if (self.cancelled)() {
            return Err(Failure::Cancelled);
        }
        Ok(job)
    }

    fn best_kept(&self, job: Job) -> Option<Arc<Outcome>> {
        // A wider pass may have run out of steps where a narrower one got through.
        let settled = [Pass::WithImporters, Pass::Full].into_iter();
        settled
            .filter_map(|pass| self.store.current(pass, job))
            .find(|outcome| outcome.has_facts())
            .or_else(|| self.store.current(Pass::Quick, job))
    }

    fn quick(&self, job: Job) -> Arc<Outcome> {
        let outcome = Arc::new(job.quick().run());
        self.store.keep(Pass::Quick, &outcome);
        outcome
    }
}
