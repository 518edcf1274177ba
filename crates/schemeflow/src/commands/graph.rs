//! `schemeflow graph`: the call graph or the abstract state graph of a file.

use std::path::PathBuf;
use std::process::ExitCode;

use ide::driver::{Failure, Job, Outcome, contain_panic};
use ir::Span;
use serde::Serialize;

use super::{Location, Project, print_json, print_verbatim};
use crate::escape;
use crate::settings::Layer;

/// How much of its expression a state shows.
const LABEL_CHARACTERS: usize = 40;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program or library
    file: PathBuf,
    /// Procedures, and the calls that can occur between them [default]
    #[arg(long)]
    calls: bool,
    /// The states of the quick pass, and the transitions between them
    #[arg(long, conflicts_with = "calls")]
    states: bool,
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
        let location = span
            .and_then(|span| outcome.place(span))
            .as_ref()
            .map(Location::from);
        self.nodes.push(Node {
            id: self.nodes.len(),
            label,
            location,
        });
    }

    fn dot(&self) -> String {
        let nodes = self.nodes.iter().map(
            |Node {
                 id,
                 label,
                 location,
             }| {
                let place = location
                    .as_ref()
                    .map(|location| format!("\n{location}"))
                    .unwrap_or_default();
                format!(
                    "  {id} [label=\"{}\"];\n",
                    escape::dot(&format!("{label}{place}"))
                )
            },
        );
        let edges = self
            .edges
            .iter()
            .map(|Edge { from, to }| format!("  {from} -> {to};\n"));
        format!(
            "digraph {{\n  node [shape=box];\n{}}}\n",
            nodes.chain(edges).collect::<String>()
        )
    }
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    let mut project = Project::around(std::slice::from_ref(&arguments.file), arguments.settings);
    let (document, settings) = project.open(&arguments.file)?;
    let job = Job::new(&project.workspace, &document, &settings);
    let graph = contain_panic(|| match arguments.states {
        true => state_graph(&job.quick().run()),
        false => call_graph(&job.with_navigation().run()).map(Some),
    });
    let graph = graph.map_err(|failure| format!("{}: {failure}", arguments.file.display()))?;
    let graph = graph.ok_or_else(|| {
        format!(
            "{}: the analysis ran out of steps",
            arguments.file.display()
        )
    })?;
    match arguments.format {
        Format::Dot => print_verbatim(graph.dot())?,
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
        .map(|edge| Edge {
            from: edge.caller,
            to: edge.callee.unwrap_or(unknown),
        })
        .collect();
    Ok(graph)
}

fn state_graph(outcome: &Outcome) -> Result<Option<Graph>, Failure> {
    let program = &outcome.analysis()?.expansion.program;
    let (Some(states), mut graph) = (flow::state_graph(program), Graph::default()) else {
        return Ok(None);
    };
    for state in states.states {
        let span = program.origins[state.expr].span;
        let control = outcome
            .place(span)
            .map_or("standard code".to_owned(), |place| {
                let words = place.document.text[place.start as usize..place.end as usize]
                    .split_whitespace();
                words
                    .flat_map(|word| word.chars().chain([' ']))
                    .take(LABEL_CHARACTERS)
                    .collect()
            });
        let kinds: Vec<_> = state
            .returns
            .iter_names()
            .map(|(name, _)| name.to_lowercase())
            .collect();
        let returns = match kinds.as_slice() {
            [] => "nothing".to_owned(),
            _ if state.returns.is_all() => "anything".to_owned(),
            _ => kinds.join(" | "),
        };
        graph.add(
            outcome,
            format!(
                "{}\nactivation {} returns {returns}",
                control.trim_end(),
                state.activation
            ),
            Some(span),
        );
    }
    graph.edges = states
        .transitions
        .into_iter()
        .map(|(from, to)| Edge { from, to })
        .collect();
    Ok(Some(graph))
}
