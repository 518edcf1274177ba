//! The names of environments and of places in the store.

ir::id! {
    /// An activation: a procedure, at a time, in an enclosing environment.
    pub Env
}
ir::id!(pub Address);

/// The one activation of the top level.
pub const TOP: Env = Env(0);
