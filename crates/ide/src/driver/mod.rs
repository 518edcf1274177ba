//! Runs the stages for one file: [`Job`] does it once, and [`Session`] again after each edit.

mod actions;
mod anchor;
mod answering;
mod background;
mod buffer;
mod cache;
mod change;
mod completion;
mod crew;
mod foreground;
mod importers;
mod indentation;
mod job;
mod known;
mod libraries;
mod navigation;
mod neighbourhood;
mod next_door;
mod outcome;
mod partial;
mod question;
mod reading;
mod search;
mod searcher;
mod session;
mod stage;
mod state;
mod sweep;
#[cfg(test)]
mod tests;
mod view;

use std::path::PathBuf;

pub use actions::Actions;
pub use cache::ModuleCache;
pub use change::Change;
pub use crew::{Crew, Progress};
pub use job::{Failure, Job, contain_panic};
pub use navigation::{Destination, Jump};
pub use neighbourhood::Neighbourhood;
pub use outcome::{Outcome, Timings};
pub use question::{Need, Request};
pub use reading::Reading;
pub use search::{Procedure, Symbol};
pub use session::{Host, Session, Status};
pub use view::{Place, View};

use crate::DiagnosticSettings;

/// What a thread that analyses needs for the deepest tree that the reader accepts, even
/// unoptimised.
pub const STACK_BYTES: usize = 64 << 20;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// In place of the one that each file suggests.
    pub dialect: Option<expand::Dialect>,
    /// More folders in which to look for libraries.
    pub paths: Vec<PathBuf>,
    pub precision: flow::Precision,
    pub diagnostics: DiagnosticSettings,
}
