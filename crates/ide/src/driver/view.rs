//! What a question is answered from: one file's best analysis, and others' where the answer needs them.

use std::cmp::Ordering;
use std::sync::Arc;

use ir::Span;

use super::{Failure, Job, Outcome};
use crate::workspace::{Document, Roots, Workspace};
use crate::{Analysis, Position};

/// How many files that use a name are analysed together, which bounds the memory that a search takes.
const BATCH: usize = 16;

/// A span that means the same in every analysis.
#[derive(Clone, Debug)]
pub struct Place {
    pub document: Arc<Document>,
    pub start: u32,
    pub end: u32,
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
        Some(Place {
            document: self.document_of(span.file)?.clone(),
            start: span.start,
            end: span.end,
        })
    }

    pub fn analysis(&self) -> Result<&Analysis, Failure> {
        self.analysis.as_ref().map_err(Failure::clone)
    }
}

pub struct View<'a> {
    pub workspace: &'a Workspace,
    pub(super) job: Result<Job<'a>, Failure>,
    pub(super) best: &'a dyn Fn(Job) -> Result<Arc<Outcome>, Failure>,
}

impl<'a> View<'a> {
    /// For a question with no session: the answers are those of a settled editor.
    pub fn settled<T>(job: Job, ask: impl FnOnce(&View) -> T) -> T {
        let outcome = Arc::new(job.with_importers().run());
        ask(&View {
            workspace: job.workspace,
            job: Ok(job),
            best: &|_| Ok(outcome.clone()),
        })
    }

    pub fn document(&self) -> Result<&'a Arc<Document>, Failure> {
        Ok(self.job.clone()?.document)
    }

    /// The best outcome for the document that is there already, or else its quick one.
    pub fn outcome(&self) -> Result<Arc<Outcome>, Failure> {
        let job = self.job.clone()?;
        if (job.cancelled)() {
            Err(Failure::Cancelled)
        } else {
            (self.best)(job)
        }
    }

    /// Asks about the thing at `offset` in the document's own analysis, and then in analyses that cover
    /// every other file that can refer to it. The answers overlap.
    pub(super) fn across_workspace(
        &self,
        offset: u32,
        mut ask: impl FnMut(&Outcome, &Analysis, Position),
    ) -> Result<(), Failure> {
        let own = self.outcome()?;
        let analysis = own.analysis()?;
        ask(&own, analysis, own.position(offset));
        let Some(anchor) = analysis.anchor(own.position(offset)) else {
            return Ok(());
        };
        let Some(home) = own.document_of(anchor.file) else {
            return Ok(());
        };
        let job = Job {
            document: home,
            ..self.job.clone()?.quick()
        };
        let mut users = job.finder().users(home, word_at(&home.text, anchor.offset));
        let owner = users[0].clone();
        // Of a library that is only imported, just the parts in use are expanded.
        users.retain(|user| {
            own.roots
                .documents
                .iter()
                .all(|root| root.path != user.path)
        });
        for batch in users.chunks(BATCH) {
            let others = batch.iter().filter(|user| user.path != owner.path);
            let documents = std::iter::once(&owner).chain(others).cloned().collect();
            let outcome = job.run_from(|| Roots {
                documents,
                are_partial: true,
            });
            ask(
                &outcome,
                outcome.analysis()?,
                outcome.position(anchor.offset),
            );
        }
        Ok(())
    }
}

fn word_at(text: &str, offset: u32) -> &str {
    let rest = text.get(offset as usize..).unwrap_or_default();
    rest.split(|next: char| next.is_whitespace() || "()[]\";|".contains(next))
        .next()
        .unwrap_or_default()
}
