//! The binary: the command line and LSP in, text and protocol out. Only this crate sees the file
//! system.

mod commands;
mod escape;
mod files;
mod lsp;
mod settings;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// An analysis makes and frees small objects by the million, on two threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Tells a Scheme programmer what can flow here.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the Language Server Protocol over standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Report dead branches and errors in files and folders
    Check(commands::check::Arguments),
    /// Indent files and folders in place
    Fmt(commands::fmt::Arguments),
    /// Ask one question about one place
    Query(commands::query::Arguments),
    /// Run a program on the concrete machine
    Run(commands::run::Arguments),
    /// Print a machine's states, step by step
    Trace(commands::trace::Arguments),
    /// Write a file's call graph or its abstract state graph
    Graph(commands::graph::Arguments),
}

fn main() -> ExitCode {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        // The message repeats the argument, which may be a file's name that the shell filled in.
        Err(error) if error.use_stderr() => {
            commands::print_aside(&error.to_string());
            return ExitCode::from(commands::COULD_NOT);
        }
        Err(help) => help.exit(),
    };
    let run = move || match command {
        Command::Lsp { .. } => lsp::serve(),
        Command::Check(arguments) => commands::check::run(arguments),
        Command::Fmt(arguments) => commands::fmt::run(arguments),
        Command::Query(arguments) => commands::query::run(arguments),
        Command::Run(arguments) => commands::run::run(arguments),
        Command::Trace(arguments) => commands::trace::run(arguments),
        Command::Graph(arguments) => commands::graph::run(arguments),
    };
    // The main thread's stack is small on some systems.
    let thread = std::thread::Builder::new()
        .stack_size(ide::driver::STACK_BYTES)
        .spawn(run);
    let result = match thread {
        Ok(thread) => thread
            .join()
            .unwrap_or_else(|_| Err("stopped by a bug in schemeflow".to_owned())),
        Err(error) => Err(format!("cannot start a thread: {error}")),
    };
    result.unwrap_or_else(|message| {
        commands::complain(message);
        ExitCode::from(commands::COULD_NOT)
    })
}
