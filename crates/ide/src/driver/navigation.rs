//! Definition, declaration and hover, in terms that mean the same in every analysis.

use super::{Failure, Outcome, Place, View};
use crate::{Analysis, Hover, Links, Markup, Position};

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

impl Outcome {
    fn jump(&self, links: Links) -> Option<Jump> {
        let destinations = links.targets.iter().filter_map(|target| {
            Some(Destination {
                form: self.place(target.form)?,
                selection: self.place(target.selection)?,
            })
        });
        Some(Jump {
            origin: self.place(links.origin)?,
            destinations: destinations.collect(),
        })
    }
}

impl View<'_> {
    pub fn definition(&self, offset: u32) -> Result<Option<Jump>, Failure> {
        self.jump(offset, Analysis::definition)
    }

    pub fn declaration(&self, offset: u32) -> Result<Option<Jump>, Failure> {
        self.jump(offset, Analysis::declaration)
    }

    pub fn hover(&self, offset: u32, markup: Markup) -> Result<Option<Hover>, Failure> {
        let outcome = self.outcome_at(offset)?;
        Ok(outcome.analysis()?.hover(outcome.position(offset), markup))
    }

    fn jump(
        &self,
        offset: u32,
        links: fn(&Analysis, Position) -> Option<Links>,
    ) -> Result<Option<Jump>, Failure> {
        let outcome = self.outcome_at(offset)?;
        let links = links(outcome.analysis()?, outcome.position(offset));
        Ok(links.and_then(|links| outcome.jump(links)))
    }
}
