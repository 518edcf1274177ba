//! `schemeflow graph`: the call graph or the abstract state graph of a file.

use std::path::PathBuf;
use std::process::ExitCode;

use ide::driver::{Failure, Job, Outcome, contain_panic};
use ir::Span;
use serde::Serialize;

use super::{Location, Project, print, print_json};
use crate::settings::Layer;

#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// Procedures, and the calls that can occur between them [default]
    #[arg(long)]
    calls: bool,
    /// How to print the graph
    #[arg(long, default_value = "dot")]
    format: Format,
    #[command(flatten)]
    settings: Layer,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Dot,
    Json,
}

#[derive(Default, Serialize)]
struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Serialize)]
struct Node {
    id: usize,
    label: String,
    #[serde(flatten)]
    location: Option<Location>,
}

#[derive(Serialize)]
struct Edge {
    from: usize,
    to: usize,
}

impl Graph {
    fn add(&mut self, outcome: &Outcome, label: String, span: Option<Span>) {
        let location = span.and_then(|span| outcome.place(span)).as_ref().map(Location::from);
        self.nodes.push(Node { id: self.nodes.len(), label, location });
    }

    fn dot(&self) -> String {
        let escape =
            |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace(['\n', '\r'], "\\n");
        let nodes = self.nodes.iter().map(|Node { id, label, location }| {
            let place = location.as_ref().map(|location| format!("\n{location}")).unwrap_or_default();
            format!("  {id} [label=\"{}\"];\n", escape(&format!("{label}{place}")))
        });
        let edges = self.edges.iter().map(|Edge { from, to }| format!("  {from} -> {to};\n"));
        format!("digraph {{\n  node [shape=box];\n{}}}\n", nodes.chain(edges).collect::<String>())
    }
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    let mut project = Project::around(std::slice::from_ref(&arguments.file), arguments.settings);
    let (document, settings) = project.open(&arguments.file)?;
    let job = Job::new(&project.workspace, &document, &settings);
    let graph = contain_panic(|| call_graph(&job.with_navigation().run()));
    let graph = graph.map_err(|failure| format!("{}: {failure}", arguments.file.display()))?;
    match arguments.format {
        Format::Dot => print(&graph.dot())?,
        Format::Json => print_json(&graph)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn call_graph(outcome: &Outcome) -> Result<Graph, Failure> {
    let (calls, mut graph) = (outcome.analysis()?.call_graph(), Graph::default());
    for item in calls.nodes {
        graph.add(outcome, item.name, Some(item.target.selection));
    }
    let unknown = graph.nodes.len();
    if calls.edges.iter().any(|edge| edge.callee.is_none()) {
        graph.add(outcome, "unknown code".to_owned(), None);
    }
    graph.edges = calls
        .edges
        .iter()
        .map(|edge| Edge { from: edge.caller, to: edge.callee.unwrap_or(unknown) })
        .collect();
    Ok(graph)
}
