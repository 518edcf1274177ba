//! The abstract instances of the machine: a program in, facts about its values out. Knows nothing
//! of text or macros.
//!
//! The modules stack, and each imports only from those in the rows under it.
//!
//! | Modules | Job |
//! |---|---|
//! | `answers`, `graph` | What callers ask |
//! | `passes`, `why` | Which machines to run; the way by which a value arrives |
//! | `global`, `local` | One store for all states; one in each |
//! | `instance`, `describe` | The transition function's view of a machine; its values as facts |
//! | `models` | First-order primitives |
//! | `engine` | A machine, and what it asks of a store |
//! | `context` | `tick` and `alloc` |
//! | `domain`, `layout` | Sets of values; the shape of the program |
//! | `guards` | What tests say of variables |
//! | `facts` | Results, as plain data |
//! | `address`, `budget`, `callbacks`, `misfit`, `options`, `paths`, `stack` | Vocabulary |

mod address;
mod answers;
mod budget;
mod callbacks;
mod context;
mod describe;
mod domain;
mod engine;
mod facts;
mod global;
mod graph;
mod guards;
mod instance;
mod layout;
mod local;
mod misfit;
mod models;
mod options;
mod passes;
mod paths;
mod stack;
mod why;

pub use answers::{Facts, analyse, analyse_varied};
pub use facts::{Constant, Contents, Fact, Part, Procedure};
pub use graph::{AbstractState, StateGraph, state_graph};
pub use options::{Cancelled, Options, Policy, Precision, Store, Study, Variation};
pub use passes::Statistics;
pub use why::{Hop, Passage, Subject};
