//! End-to-end tests, which all run the real binary.

mod actions;
mod cases;
mod client;
mod command_line;
mod correct;
mod escaping;
mod features;
mod freshness;
mod importers;
mod indentation;
mod inferred;
mod libraries;
mod likely;
mod limits;
mod mistakes;
mod project;
mod protocol;
mod racket;
mod running;
mod saved_forms;
mod searches;
mod settings;
mod soak;
mod staging;
mod uris;
mod workspaces;
