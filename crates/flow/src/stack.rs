//! Recursion as deep as a program's nesting.

/// Runs a recursive call, on a new piece of stack if this one is nearly full.
#[inline]
pub fn with_room<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, call)
}
