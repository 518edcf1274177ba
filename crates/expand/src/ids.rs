//! The ids by which the expander's tables refer to one another.

use ir::{FileId, VarId};
use standard::Library;

ir::id!(pub(crate) ScopeId);
ir::id!(pub(crate) ModuleId);
ir::id!(pub(crate) MacroId);
ir::id! {
    /// A top-level variable. The id stays the same while the text of its definition is edited.
    pub(crate) GlobalId
}
ir::id! {
    /// A top-level definition or expression.
    pub(crate) ItemId
}
ir::id! {
    /// A stretch of a file's text, usually one top-level form.
    pub(crate) PieceId
}

impl ModuleId {
    /// In the prelude, a free name is the standard row with that key.
    pub const PRELUDE: ModuleId = ModuleId(0);
}

/// A variable, as a scope knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Var {
    /// Numbered within the body that binds it.
    Local(VarId),
    Global(GlobalId),
}

impl From<VarId> for Var {
    fn from(variable: VarId) -> Var {
        Var::Local(variable)
    }
}

impl From<GlobalId> for Var {
    fn from(global: GlobalId) -> Var {
        Var::Global(global)
    }
}

impl Var {
    pub fn global(self) -> Option<GlobalId> {
        match self {
            Var::Global(global) => Some(global),
            Var::Local(_) => None,
        }
    }
}

/// Where imported names come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Provider {
    Standard(Library),
    Module(ModuleId),
    /// A Guile module, which is not opened until its outline says that it may have a wanted name.
    File(FileId),
    /// All that a top level defines.
    Everything(ModuleId),
    /// Chez Scheme's local module.
    Interface(ScopeId),
    Unknown,
}
