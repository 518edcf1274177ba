//! Names that have no binding where they are used, and that another file of the workspace defines.
//!
//! A loader of the project's own may bring the two files together, so navigation takes the nearest
//! such definition as the likely meaning. No report rests on it, and a rename leaves it alone.

use std::collections::BTreeMap;
use std::sync::Arc;

use expand::Focus;
use ir::Symbol;
use standard::Kinds;

use super::{Destination, Failure, Job, Jump, Neighbourhood, Outcome, Place, View};
use crate::cursor::is_undefined;
use crate::workspace::{DefinedNames, Document, Neighbour, nearest};
use crate::{Access, Hover, Position, SourceFile, Style};

/// The likely definitions that a hover names.
const MAX_NAMED: usize = 3;

impl View<'_> {
    pub(super) fn jump_next_door(&self, outcome: &Outcome, offset: u32) -> Option<Jump> {
        let cursor = outcome.analysis().ok()?.cursor(outcome.position(offset))?;
        let definitions = self
            .workspace
            .definitions_of(cursor.undefined_name()?.as_str());
        let destination = |Neighbour { document, symbol }: &Neighbour| Destination {
            form: Place::new(document, symbol.target.form),
            selection: Place::new(document, symbol.target.selection),
        };
        let destinations: Vec<_> = nearest(&definitions, &outcome.document)
            .into_iter()
            .map(destination)
            .collect();
        if destinations.is_empty() {
            return None;
        }
        Some(Jump {
            origin: outcome.place(cursor.span())?,
            destinations,
        })
    }

    pub(super) fn hover_next_door(
        &self,
        outcome: &Outcome,
        offset: u32,
        style: Style,
    ) -> Option<Hover> {
        let markup = style.markup;
        let cursor = outcome.analysis().ok()?.cursor(outcome.position(offset))?;
        let Some(name) = cursor.undefined_name() else {
            let (neighbourhood, position) = self.neighbourhood_at(outcome, offset)?;
            let text = neighbourhood.analysis()?.likely_hover(position, style)?;
            return Some(Hover {
                span: cursor.span(),
                text,
            });
        };
        let definitions = self.workspace.definitions_of(name.as_str());
        let likely = nearest(&definitions, &outcome.document);
        let named = likely.iter().take(MAX_NAMED);
        let mut meanings: Vec<_> = named.map(|neighbour| describe(neighbour, style)).collect();
        match likely.len() {
            0 => return None,
            1..=MAX_NAMED => {}
            count => meanings.push(format!("{} more", count - MAX_NAMED)),
        }
        let mut text = format!(
            "{}: probably {}, or unknown",
            markup.code(name.as_str()),
            meanings.join(" or ")
        );
        if let [Neighbour { document, symbol }] = likely[..]
            && let Some(documentation) =
                SourceFile::alone(document).documentation(symbol.target.form)
        {
            text += markup.gap();
            text += &markup.block(&documentation);
        }
        Some(Hover {
            span: cursor.span(),
            text,
        })
    }

    /// The file's neighbourhood and the offset's place in it, if that has a procedure for an
    /// operator of which the file's own analysis knows nothing.
    pub(super) fn neighbourhood_at(
        &self,
        outcome: &Outcome,
        offset: u32,
    ) -> Option<(Neighbourhood, Position)> {
        let cursor = outcome.analysis().ok()?.cursor(outcome.position(offset))?;
        let value = cursor.likely_value();
        let is_unknown = value.procedures.is_empty() && value.unknown.contains(Kinds::PROCEDURE);
        let is_operator = cursor.form.headed_list().is_some();
        if !is_unknown
            || !is_operator
            || cursor.undefined_name().is_some()
            || !Neighbourhood::may_exist(outcome)
        {
            return None;
        }
        let defined = DefinedNames::of_scripts(self.workspace);
        let neighbourhood = Neighbourhood::of(self.live_job().ok()?, outcome, &defined)?;
        let position = Position {
            file: neighbourhood.file,
            offset,
        };
        let likely = neighbourhood.analysis()?.cursor(position)?.likely_value();
        if likely.procedures.is_empty() {
            return None;
        }
        Some((neighbourhood, position))
    }

    /// The references that join the name at the offset to other files by a likely meaning alone.
    pub(super) fn references_next_door(
        &self,
        offset: u32,
    ) -> Result<BTreeMap<Place, Access>, Failure> {
        let outcome = self.outcome_at(offset)?;
        let mut references = BTreeMap::new();
        let Some(cursor) = outcome.analysis()?.cursor(outcome.position(offset)) else {
            return Ok(references);
        };
        let Some(binding) = cursor.bindings().find(|binding| binding.scope.is_none()) else {
            return Ok(references);
        };
        let binder = binding.binder.and_then(|binder| outcome.place(binder));
        if binder.is_none() && !is_undefined(binding) {
            return Ok(references);
        }
        let definitions = self.workspace.definitions_of(binding.name.as_str());
        let homes: Vec<&Neighbour> = match binder {
            Some(binder) => definitions
                .iter()
                .filter(|found| found.document.path == binder.document.path)
                .collect(),
            None => nearest(&definitions, &outcome.document),
        };
        for home in homes {
            if is_undefined(binding) {
                let declaration = Place::new(&home.document, home.symbol.target.selection);
                references.insert(declaration, Access::Declaration);
            }
            let mut users: Vec<_> = self.workspace.documents().collect();
            users.retain(|user| may_mean(user, home, &definitions));
            references.extend(self.undefined_uses(&users, binding.name)?);
        }
        Ok(references)
    }

    /// Where these files use the name with no binding.
    fn undefined_uses(
        &self,
        users: &[Arc<Document>],
        name: Symbol,
    ) -> Result<Vec<(Place, Access)>, Failure> {
        let (job, names) = (self.live_job()?.quick(), [name.to_string()]);
        let uses = self.crew.map(users, |document, cache| {
            if (job.cancelled)() {
                return Err(Failure::Cancelled);
            }
            let job = Job {
                document,
                focus: Focus::Bindings(&names),
                cache: Some(cache),
                ..job
            };
            Ok(undefined_uses_in(&job.run(), name))
        })?;
        Ok(uses.concat())
    }
}

/// Whether a file's text allows that it uses the definition without a binding.
fn may_mean(user: &Document, home: &Neighbour, definitions: &[Neighbour]) -> bool {
    // Libraries reach each other by imports, which the search by binding has followed.
    if home.document.is_library() && user.is_library() {
        return false;
    }
    let is_home = |other: &&Neighbour| other.document.path == home.document.path;
    user.may_use(&home.symbol.name) && nearest(definitions, user).iter().any(is_home)
}

fn undefined_uses_in(outcome: &Outcome, name: Symbol) -> Vec<(Place, Access)> {
    let Ok(analysis) = outcome.analysis() else {
        return Vec::new();
    };
    let index = analysis.index();
    let mut uses = Vec::new();
    for occurrence in &index.occurrences {
        let binding = &index.bindings[occurrence.binding];
        if occurrence.span.file == outcome.file() && binding.name == name && is_undefined(binding) {
            let access = if occurrence.writes {
                Access::Write
            } else {
                Access::Read
            };
            uses.push((Place::new(&outcome.document, occurrence.span), access));
        }
    }
    uses
}

/// `(make-counter start)` at `counter.scm:2`
fn describe(Neighbour { document, symbol }: &Neighbour, style: Style) -> String {
    let usage = symbol.detail.as_ref().unwrap_or(&symbol.name);
    let place = style.place(document, symbol.target.selection.start);
    format!("{} at {place}", style.markup.code(usage))
}
