//! Putting one question to every file that could have a part of its answer.

use std::sync::Arc;

use expand::Focus;

use super::anchor::{Evidence, Goal, aliases, anchor};
use super::{Failure, Job, Outcome, View};
use crate::workspace::{Document, Roots};
use crate::{Analysis, Position, SourceFile};

/// How many files that use a name are analysed together, which bounds the memory that a search
/// takes.
const BATCH: usize = 16;

const UNLISTED_FILES: &str =
    "the workspace is too large to be read whole, so some uses of the name may not be found";

/// What one analysis of a batch gave.
struct Finding<T> {
    answer: T,
    aliases: Vec<String>,
    /// Whether it has all the evidence that the search goes by.
    is_complete: bool,
}

impl View<'_> {
    /// Asks about the thing at `offset` in the document's own analysis, and then in analyses that
    /// cover every other file that can refer to it. The answers overlap.
    pub(super) fn sweep<T: Send>(
        &self,
        offset: u32,
        goal: Goal,
        ask: impl Fn(&Outcome, &Analysis, Position) -> T + Sync,
    ) -> Result<Vec<T>, Failure> {
        let own = self.origin(offset, goal)?;
        let (analysis, position) = (own.analysis()?, own.position(offset));
        let mut answers = vec![ask(&own, analysis, position)];
        if matches!(goal, Goal::Calls) && !own.has_facts() {
            self.note_limits(unfinished(std::slice::from_ref(&own.document)));
        }
        let found = analysis.cursor(position).and_then(|cursor| {
            let anchor = anchor(analysis, &cursor, goal)?;
            let home = own.document_of(anchor.span.file)?;
            Some((anchor, home, aliases(analysis, &cursor)))
        });
        // No other file can refer to it, so the first answer is the whole.
        let Some((anchor, home, mut unsought)) = found else {
            return Ok(answers);
        };
        if self.workspace.limit().is_some() {
            self.note_limits([UNLISTED_FILES.to_owned()]);
        }
        // The cursor may be on a use, and the files to search are those that reach the definition.
        let job = Job {
            document: home,
            ..self.live_job()?.quick()
        };
        let mut users = job.finder().users(home);
        let owner = users[0].clone();
        if !own.is_partial() {
            // Its roots were expanded whole. Of the files that they import, only the parts in use
            // were.
            let roots = own.roots.documents.iter().take(goal.files_at_once());
            users.retain(|user| roots.clone().all(|root| root.path != user.path));
        }

        // Each round may find aliases, which are the names to look for in the next.
        let (mut names, mut unsearched) = (Vec::new(), Vec::new());
        unsought.extend(anchor.names);
        while !unsought.is_empty() {
            // A file that has only the names of earlier rounds was covered by those.
            let may_use = |user: &&Arc<Document>| job.finder().may_use(user, &unsought);
            let candidates: Vec<_> = users.iter().filter(may_use).cloned().collect();
            names.append(&mut unsought);
            // Telling which binding a name has takes no run of the machine.
            let focus = match anchor.evidence {
                Evidence::Bindings => Focus::Bindings(&names),
                Evidence::Flow => Focus::Words(&names),
            };
            let batches: Vec<_> = candidates.chunks(goal.files_at_once()).collect();
            let round = self.crew.map(&batches, |batch, cache| {
                if (job.cancelled)() {
                    return Err(Failure::Cancelled);
                }
                let job = Job {
                    focus,
                    cache: Some(cache),
                    ..job
                };
                let outcome = job.run_from(|| roots(&owner, batch));
                let (analysis, position) =
                    (outcome.analysis()?, outcome.position(anchor.span.start));
                let cursor = analysis.cursor(position);
                let found = cursor.map(|cursor| aliases(analysis, &cursor));
                Ok(Finding {
                    answer: ask(&outcome, analysis, position),
                    aliases: found.unwrap_or_default(),
                    is_complete: matches!(anchor.evidence, Evidence::Bindings)
                        || outcome.has_facts(),
                })
            })?;
            for (finding, batch) in round.into_iter().zip(batches) {
                answers.push(finding.answer);
                if !finding.is_complete {
                    unsearched.extend_from_slice(batch);
                }
                for alias in finding.aliases {
                    // Each name is sought once, so the rounds end.
                    if !names.contains(&alias) && !unsought.contains(&alias) {
                        unsought.push(alias);
                    }
                }
            }
        }
        self.note_limits(unfinished(&unsearched));
        Ok(answers)
    }

    /// An outcome that covers every use in the document of the word at the offset.
    fn origin(&self, offset: u32, goal: Goal) -> Result<Arc<Outcome>, Failure> {
        let form = SourceFile::alone(self.document()?).form_at(offset);
        let Some(word) = form.filter(|form| form.kind().is_symbol()) else {
            return self.outcome();
        };
        let mut words = vec![word.token_text().to_owned()];
        if let Goal::Rename { new_name } = goal {
            // The forms that have the new name are the ones that could clash with it.
            words.extend(syntax::identifier(new_name));
        }
        self.outcome_for(Focus::Words(&words))
    }
}

impl Goal<'_> {
    fn files_at_once(self) -> usize {
        match self {
            // A clash is found among the names in scope, which are listed for the first root alone.
            Goal::Rename { .. } => 1,
            Goal::References | Goal::Calls => BATCH,
        }
    }
}

/// What to say of files in which no call can be found, as the machine gave up on them.
fn unfinished(documents: &[Arc<Document>]) -> Option<String> {
    let (first, others) = documents.split_first()?;
    let and_others = if others.is_empty() {
        ""
    } else {
        " and other files"
    };
    Some(format!(
        "the flow analysis of {}{and_others} ran out of steps, so calls from there may be missing",
        first.name()
    ))
}

/// The file with the definition always joins, since every answer is found from there.
fn roots(owner: &Arc<Document>, batch: &[Arc<Document>]) -> Roots {
    let mut documents = batch.to_vec();
    if batch.iter().all(|user| user.path != owner.path) {
        documents.push(owner.clone());
    }
    Roots {
        documents,
        // Owners and loaders were not looked for, so no report may rest on these roots.
        are_partial: true,
    }
}
