//! Definition, declaration and hover, in terms that mean the same in every analysis.

use std::path::Path;

use ir::Span;

use super::stage::Stage;
use super::{Failure, Outcome, Place, View};
use crate::{Analysis, Hover, Links, Position, Style};

/// Where to go from the text at `origin`.
pub struct Jump {
    pub origin: Place,
    pub destinations: Vec<Destination>,
}

pub struct Destination {
    pub form: Place,
    /// Within `form`.
    pub selection: Place,
}

type Follow = fn(&Analysis, Position) -> Option<Links>;

impl Jump {
    fn new(links: Links, place: impl Fn(Span) -> Option<Place>) -> Option<Jump> {
        let destinations = links.targets.iter().filter_map(|target| {
            Some(Destination {
                form: place(target.form)?,
                selection: place(target.selection)?,
            })
        });
        Some(Jump {
            origin: place(links.origin)?,
            destinations: destinations.collect(),
        })
    }

    fn in_file(outcome: &Outcome, offset: u32, follow: Follow) -> Option<Jump> {
        let links = follow(outcome.analysis().ok()?, outcome.position(offset))?;
        Jump::new(links, |span| outcome.place(span))
    }

    fn in_stage(stage: &Stage, follow: Follow) -> Option<Jump> {
        let links = follow(stage.outcome.analysis().ok()?, stage.position)?;
        Jump::new(links, |span| stage.place(span))
    }
}

impl View<'_> {
    pub fn definition(&self, offset: u32) -> Result<Option<Jump>, Failure> {
        let outcome = self.outcome_at(offset)?;
        if let Some(named) = self.named_at(&outcome, offset)? {
            return Ok(named.jump(&outcome.document));
        }
        if let Some((neighbourhood, position)) = self.neighbourhood_at(&outcome, offset) {
            let likely = &neighbourhood.outcome;
            let links = likely.analysis()?.definition(position);
            return Ok(links.and_then(|links| Jump::new(links, |span| likely.place(span))));
        }
        self.jump(offset, Analysis::definition)
    }

    pub fn declaration(&self, offset: u32) -> Result<Option<Jump>, Failure> {
        let outcome = self.outcome_at(offset)?;
        match self.named_at(&outcome, offset)? {
            Some(named) => Ok(named.jump(&outcome.document)),
            None => self.jump(offset, Analysis::declaration),
        }
    }

    pub fn hover(&self, offset: u32, style: Style) -> Result<Option<Hover>, Failure> {
        let outcome = self.outcome_at(offset)?;
        if let Some(named) = self.named_at(&outcome, offset)? {
            return Ok(Some(named.hover(style)));
        }
        // A field's name has no binding, and is not to be looked for in other files as if it had.
        if let Some(hover) = outcome
            .analysis()?
            .field_hover(outcome.position(offset), style)
        {
            return Ok(Some(hover));
        }
        // With several likely meanings, to describe one would pass a guess off as the answer.
        let [stage] = &self.stages(&outcome, offset)?[..] else {
            let analysis = outcome.analysis()?;
            let likely = self.hover_next_door(&outcome, offset, style);
            return Ok(likely.or_else(|| analysis.hover(outcome.position(offset), style)));
        };
        // The little program keeps the lines of the user's file, so a link to it leads there.
        let address = |path: &Path| {
            if path == stage.outcome.document.path {
                (style.address)(&outcome.document.path)
            } else {
                (style.address)(path)
            }
        };
        let style = Style {
            address: &address,
            ..style
        };
        let hover = stage.outcome.analysis()?.hover(stage.position, style);
        Ok(hover.and_then(|hover| {
            let Place { start, end, .. } = stage.place(hover.span)?;
            // The span was in the little program, and the editor needs one in the user's file.
            let file = outcome.file();
            Some(Hover {
                span: Span { file, start, end },
                ..hover
            })
        }))
    }

    fn jump(&self, offset: u32, follow: Follow) -> Result<Option<Jump>, Failure> {
        let outcome = self.outcome_at(offset)?;
        // A failed analysis is an error, and must not look like a name that leads nowhere.
        outcome.analysis()?;
        if let Some(jump) = Jump::in_file(&outcome, offset, follow) {
            return Ok(Some(jump));
        }
        // What a binding says is certain, so the guesses for staged code come only after it.
        let stages = self.stages(&outcome, offset)?;
        if stages.is_empty() {
            return Ok(self.jump_next_door(&outcome, offset));
        }
        let jumps = stages
            .iter()
            .filter_map(|stage| Jump::in_stage(stage, follow));
        Ok(jumps.reduce(|mut all, jump| {
            all.destinations.extend(jump.destinations);
            all
        }))
    }
}
