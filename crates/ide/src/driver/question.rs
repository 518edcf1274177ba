//! A request on its way to a worker, with the workspace as it was when the request arrived.

use std::path::PathBuf;
use std::time::Instant;

use super::buffer::Buffer;
use super::{Progress, View};
use crate::workspace::Workspace;

/// What must be analysed to answer a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    Position,
    File,
    Workspace,
}

pub struct Request {
    pub path: Option<PathBuf>,
    pub need: Need,
    /// The work is cancelled once this gives true.
    pub abandoned: Box<dyn Fn() -> bool + Send + Sync>,
    pub progress: Box<dyn Fn(Progress) + Send + Sync>,
    /// One that panics is dropped unanswered, which is how its asker finds out.
    pub answer: Box<dyn FnOnce(&View) + Send>,
}

/// The order in which the foreground thread takes questions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    Keystroke,
    /// It goes over all the text of a large document.
    Survey,
    /// It needs all of a large document analysed, and gives way to the others meanwhile.
    Yielding,
}

pub(super) struct Question {
    pub request: Request,
    /// `None` unless the document is open.
    pub buffer: Option<Buffer>,
    /// Whether its settled outcomes were known to be current when it was asked.
    pub is_settled: bool,
    pub workspace: Workspace,
    pub asked: Instant,
}

impl Question {
    pub fn urgency(&self) -> Urgency {
        // A file that is not open has not been read yet, and may be of any size.
        let buffer = self.buffer.as_ref();
        let may_be_large = buffer.is_none_or(|buffer| buffer.document.is_large());
        match self.request.need {
            Need::Nothing if may_be_large => Urgency::Survey,
            Need::File if may_be_large => Urgency::Yielding,
            _ => Urgency::Keystroke,
        }
    }
}
