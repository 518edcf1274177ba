//! All that is kept from one expansion to the next: files, modules, their items and their macros.
//!
//! These are tables and nothing more. The layers above fill them in, each when it is first asked.

mod context;
mod doubts;
mod files;
mod imports;
mod items;
mod macros;
mod modules;

use ir::FileId;

use crate::form::Forms;
use crate::ids::ModuleId;
use crate::profile::Dialect;
use crate::scope::Scopes;
use crate::source::Resolver;
use crate::workshop::Workshop;

pub(crate) use crate::ids::Provider;
pub(crate) use context::{ArmId, Context, Mode};
pub(crate) use files::Files;
pub(crate) use imports::{Ambient, Filter, ImportSet};
pub(crate) use items::{
    Defaulted, Formals, Goops, Item, Job, Passing, Procedure, Record, RecordInfo, RecordProcedure,
    Task, Value,
};
pub(crate) use macros::{Macro, Macros, Mentions, Procedural, Transformer};
pub(crate) use modules::{Export, Global, Listed, Module, Modules, Progress, Target};

/// What the expansions are for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Any question about the text.
    #[default]
    Editing,
    /// Reports alone. Nothing is kept for completion or for showing what a macro made.
    Checking,
    /// Running the program on our own machine, so that all about the system is known.
    Running,
}

pub(crate) struct Tables {
    pub forms: Forms,
    pub scopes: Scopes,
    pub files: Files,
    pub modules: Modules,
    pub macros: Macros,
    pub workshop: Workshop,
}

/// Whoever asked for the expansion that is under way.
#[derive(Clone, Copy)]
pub(crate) struct Caller<'a> {
    pub resolver: &'a dyn Resolver,
    pub purpose: Purpose,
    /// The dialect of every file, in place of what the file itself suggests.
    pub dialect: Option<Dialect>,
    pub cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
    pub root: FileId,
    /// Scans a file and gives its top level. Looking up a name may need that, and scanning looks up
    /// names: this is the one call that goes up the stack of layers.
    pub open: fn(Store<'_>, FileId) -> ModuleId,
}

/// The tables, lent for some work.
pub(crate) struct Store<'a> {
    pub forms: &'a mut Forms,
    pub scopes: &'a mut Scopes,
    pub files: &'a mut Files,
    pub modules: &'a mut Modules,
    pub macros: &'a mut Macros,
    pub workshop: &'a mut Workshop,
    pub caller: &'a Caller<'a>,
}

impl Default for Tables {
    fn default() -> Tables {
        let mut scopes = Scopes::default();
        Tables {
            modules: Modules::new(&mut scopes),
            scopes,
            forms: Forms::default(),
            files: Files::default(),
            macros: Macros::default(),
            workshop: Workshop::default(),
        }
    }
}

impl Tables {
    pub fn lend<'a>(&'a mut self, caller: &'a Caller<'a>) -> Store<'a> {
        Store {
            forms: &mut self.forms,
            scopes: &mut self.scopes,
            files: &mut self.files,
            modules: &mut self.modules,
            macros: &mut self.macros,
            workshop: &mut self.workshop,
            caller,
        }
    }

    /// A rough measure of the memory in use.
    pub fn bytes(&self) -> usize {
        self.forms.bytes() + self.scopes.bytes() + self.modules.bytes() + self.workshop.bytes()
    }
}

impl Store<'_> {
    pub fn lend(&mut self) -> Store<'_> {
        Store {
            forms: self.forms,
            scopes: self.scopes,
            files: self.files,
            modules: self.modules,
            macros: self.macros,
            workshop: self.workshop,
            caller: self.caller,
        }
    }
}

impl Caller<'_> {
    pub fn runs(&self) -> bool {
        self.purpose == Purpose::Running
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.is_some_and(|cancelled| cancelled())
    }
}
