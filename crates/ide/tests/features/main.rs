//! Each feature's answers, as data: source with a cursor mark `$0`, and the expected answer.
//! `UPDATE_EXPECT=1 cargo test -p schemeflow-ide` rewrites the answers, for review.

mod actions;
mod calls;
mod completion;
mod dead_branches;
mod everywhere;
mod failing_calls;
mod fixture;
mod hover;
mod navigation;
mod rename;
mod reports;
mod same_output;
mod shape;
mod unused;
