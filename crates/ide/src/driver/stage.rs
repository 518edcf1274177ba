//! Analysing staged code as a little program of its own.
//!
//! What that program imports is decided where it runs, out of sight. So it is given the libraries
//! that define the names in question, and the expander tells whether they export them.

use std::fmt::Write;
use std::sync::Arc;

use expand::{BindingKind, LibraryName};
use ir::Span;

use super::{Failure, Job, Outcome, Place, View};
use crate::features::Staged;
use crate::workspace::{Definer, Document};
use crate::{Position, SymbolKind};

/// How many libraries are tried for one name. Each costs an analysis.
const MAX_ATTEMPTS: usize = 8;

/// An analysis of staged code in which the name at the cursor has a binding.
pub(super) struct Stage {
    pub outcome: Outcome,
    /// The cursor, in that analysis.
    pub position: Position,
    /// The text that is staged, in the user's document.
    source: Place,
    /// The length of what stands before that text in the little program.
    preamble: u32,
}

impl Stage {
    /// A span of the little program stands for the text of the user's that it was made from.
    pub fn place(&self, span: Span) -> Option<Place> {
        let place = self.outcome.place(span)?;
        if !Arc::ptr_eq(&place.document, &self.outcome.document) {
            return Some(place);
        }
        // A place in the preamble is in no text of the user's.
        let restore = |offset: u32| Some(offset.checked_sub(self.preamble)? + self.source.start);
        Some(Place {
            document: self.source.document.clone(),
            start: restore(place.start)?,
            end: restore(place.end)?,
        })
    }

    fn binds_name(&self) -> Result<bool, Failure> {
        let cursor = self.outcome.analysis()?.cursor(self.position);
        let mut bindings = cursor.iter().flat_map(|cursor| cursor.bindings());
        Ok(bindings.any(|binding| binding.kind != BindingKind::Unknown))
    }

    fn is_data(&self) -> Result<bool, Failure> {
        let cursor = self.outcome.analysis()?.cursor(self.position);
        Ok(cursor.is_none_or(|cursor| cursor.occurrences.is_empty()))
    }
}

impl View<'_> {
    /// One for each likeliest meaning of the name at the offset. Empty unless that is in staged
    /// code.
    pub(super) fn stages(&self, host: &Outcome, offset: u32) -> Result<Vec<Stage>, Failure> {
        let analysis = host.analysis()?;
        let Some(staged) = analysis.staged(host.position(offset)) else {
            return Ok(Vec::new());
        };
        let job = self.live_job()?;
        let context = analysis.text(staged.context);
        let definers = |name: &str| job.finder().definers(name, job.document, context);

        // With the macros around the name imported, one that binds it can do so.
        let mut imports = Vec::new();
        for head in &staged.heads {
            // Each head is sought in the whole workspace, on the thread that keystrokes wait for.
            self.live_job()?;
            let mut found = definers(head).into_iter();
            let definer = found.find(|definer| definer.kind == SymbolKind::Macro);
            imports.extend(definer.map(|definer| definer.library));
        }
        let plain = run(job, &staged, &imports, offset);
        // A local or a standard name needs no guess at a library.
        if plain.binds_name()? {
            return Ok(vec![plain]);
        }
        // The staged code quotes it in turn, so no import could give it a meaning.
        if plain.is_data()? {
            return Ok(Vec::new());
        }

        let mut candidates = definers(&staged.name);
        if staged.is_operator {
            // A variable of the same name, such as a package, is the less likely to be called.
            candidates.sort_by_key(|definer| definer.kind == SymbolKind::Variable);
        }
        candidates.truncate(MAX_ATTEMPTS);
        let are_equals = |one: &Definer, other: &Definer| {
            one.relevance == other.relevance && (!staged.is_operator || one.kind == other.kind)
        };
        let mut stages = Vec::new();
        // All that are equally likely are offered, and the less likely only if none exports it.
        for equals in candidates.chunk_by(are_equals) {
            for definer in equals {
                let imports = [&imports[..], std::slice::from_ref(&definer.library)].concat();
                let stage = run(job, &staged, &imports, offset);
                if stage.binds_name()? {
                    stages.push(stage);
                }
            }
            if !stages.is_empty() {
                break;
            }
        }
        Ok(stages)
    }
}

fn run(job: Job, staged: &Staged, imports: &[LibraryName], offset: u32) -> Stage {
    // Guile can import every kind of library, and its default environment has the most names.
    let mut text = "(use-modules (ice-9 match)".to_owned();
    for library in imports {
        let _ = write!(text, " {library}");
    }
    text.push(')');
    // A hover names places by file name and line, so both are kept.
    let line = job.document.lines().line(staged.span.start);
    text.extend(std::iter::repeat_n('\n', line));
    let path = job.document.path.join(job.document.name());

    let preamble = text.len() as u32;
    text.push_str(&staged.code);
    let document = Arc::new(Document::new(path, text.into()));
    let outcome = Job {
        document: &document,
        ..job.quick()
    }
    .run();
    Stage {
        position: outcome.position(offset - staged.span.start + preamble),
        outcome,
        source: Place::new(job.document, staged.span),
        preamble,
    }
}
