//! A script analysed as if it were loaded after the files that define its unknown names.
//!
//! That is the likely reading of a project with a loader of its own. It shows what a call goes to
//! where the procedure is made by code in another file. Only navigation uses it.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Arc;

use expand::Kind;
use ir::FileId;

use super::{Job, Outcome};
use crate::Analysis;
use crate::cursor::is_undefined;
use crate::workspace::{DefinedNames, Document};

/// How often the files that have joined may bring in others. Each time costs an analysis.
const MAX_ROUNDS: usize = 3;
const MAX_BYTES: usize = 128 << 10;

pub struct Neighbourhood {
    pub(super) outcome: Outcome,
    /// The script, in that analysis.
    pub file: FileId,
}

impl Neighbourhood {
    /// Whether the file is a script that lacks some name. A library says what it needs by importing.
    pub fn may_exist(alone: &Outcome) -> bool {
        let Ok(analysis) = alone.analysis() else {
            return false;
        };
        analysis.expansion.kind != Kind::Library
            && analysis.index().bindings.values().any(is_undefined)
    }

    /// `alone` is the outcome of the job. `None` if no other script defines a name that it lacks.
    pub fn of(job: Job, alone: &Outcome, defined: &DefinedNames) -> Option<Neighbourhood> {
        let mut documents = vec![job.document.clone()];
        let mut latest: Option<Outcome> = None;
        for _ in 0..MAX_ROUNDS {
            let analysis = latest.as_ref().unwrap_or(alone).analysis().ok()?;
            let before = documents.len();
            add_definers(&mut documents, analysis, defined);
            if documents.len() == before {
                break;
            }
            latest = Some(load(job, &documents));
        }
        let outcome = latest?;
        Some(Neighbourhood {
            file: outcome.file_of(job.document)?,
            outcome,
        })
    }

    pub fn analysis(&self) -> Option<&Analysis> {
        self.outcome.analysis().ok()
    }
}

fn add_definers(documents: &mut Vec<Arc<Document>>, analysis: &Analysis, defined: &DefinedNames) {
    let undefined = analysis
        .index()
        .bindings
        .values()
        .filter(|binding| is_undefined(binding));
    let names: BTreeSet<&str> = undefined.map(|binding| binding.name.as_str()).collect();
    let mut bytes: usize = documents.iter().map(|document| document.text.len()).sum();
    for name in names {
        if let Some(definer) = defined.nearest_script(name, &documents[0])
            && bytes + definer.text.len() <= MAX_BYTES
            && documents
                .iter()
                .all(|document| document.path != definer.path)
        {
            bytes += definer.text.len();
            documents.push(definer.clone());
        }
    }
}

fn load(job: Job, documents: &[Arc<Document>]) -> Outcome {
    let mut text = String::new();
    // A file comes after those that it needs, so its own definitions are the ones that last.
    for document in documents.iter().rev() {
        let path = document.path.to_string_lossy();
        let quoted = path.replace('\\', "\\\\").replace('"', "\\\"");
        let _ = writeln!(text, "(load \"{quoted}\")");
    }
    // No file can have this path, which is under a file.
    let path = job.document.path.join(job.document.name());
    let document = Arc::new(Document::new(path, text.into()));
    Job {
        document: &document,
        ..job.quick()
    }
    .run()
}
