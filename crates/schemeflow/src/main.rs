//! The binary: LSP, command line, file system.

fn main() {}
