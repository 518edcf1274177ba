//! `schemeflow query`: one of the editor's questions, from a shell.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;

use ide::driver::{Failure, Job, Outcome, Place, Procedure, View, contain_panic};
use ide::workspace::{Document, LineColumn, Unit};
use ide::{Chain, Hover, Markup};
use serde::Serialize;

use super::{Location, Project, complain, print, print_json};
use crate::escape;
use crate::settings::Layer;

/// How much of a line is shown beside a place.
const EXCERPT_CHARACTERS: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// What to ask
    kind: Kind,
    /// The place, counting lines and characters from 1
    #[arg(value_name = "FILE:LINE:COL")]
    cursor: Cursor,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    settings: Layer,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// What can flow here
    Hover,
    /// The procedures that can flow here, or else the binding
    Definition,
    /// The uses of this name, or the calls that can invoke this lambda
    References,
    /// The calls that can invoke this procedure
    Callers,
    /// How each value gets here
    Why,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Clone)]
struct Cursor {
    file: PathBuf,
    position: LineColumn,
}

impl FromStr for Cursor {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Cursor, &'static str> {
        // From the right, since a path may have a colon of its own.
        let mut parts = text.rsplitn(3, ':');
        let mut number = || parts.next()?.parse::<u32>().ok()?.checked_sub(1);
        match (number(), number(), parts.next()) {
            (Some(column), Some(line), Some(file)) => Ok(Cursor {
                file: file.into(),
                position: LineColumn { line, column },
            }),
            _ => Err("expected FILE:LINE:COL, with the line and the column counted from 1"),
        }
    }
}

/// Every kind of answer is a list of these.
#[derive(Serialize)]
struct Item {
    #[serde(flatten)]
    location: Location,
    text: String,
    /// For `why`: the value whose chain this step is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<String>,
    #[serde(skip)]
    starts_chain: bool,
}

impl Item {
    fn new(place: &Place, text: String) -> Item {
        Item {
            location: place.into(),
            text,
            subject: None,
            starts_chain: false,
        }
    }
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    let Cursor { file, position } = arguments.cursor;
    let mut project = Project::around(std::slice::from_ref(&file), arguments.settings);
    let (document, settings) = project.open(&file)?;
    let offset =
        offset_in(&document, position).map_err(|fault| format!("{}: {fault}", file.display()))?;
    let job = Job::new(&project.workspace, &document, &settings);
    let items = contain_panic(|| {
        View::settled(job, |view| {
            let items = answer(arguments.kind, view, offset);
            view.limits().iter().for_each(complain);
            items
        })
    });
    let items = items.map_err(|failure| format!("{}: {failure}", file.display()))?;
    match arguments.format {
        Format::Json => print_json(&items)?,
        // On standard error, so that a script still sees no lines.
        Format::Text if items.is_empty() => complain("nothing found at that place"),
        Format::Text => print(
            &items
                .iter()
                .map(|item| as_text(arguments.kind, item))
                .collect::<String>(),
        )?,
    }
    Ok(ExitCode::SUCCESS)
}

fn offset_in(document: &Document, position: LineColumn) -> Result<u32, String> {
    let lines = document.lines();
    let offset = lines.offset(position, Unit::Character);
    // A place past an end is moved to that end, so only a real one comes back unchanged.
    match lines.position(offset, Unit::Character) {
        found if found == position => Ok(offset),
        found if found.line < position.line => {
            Err(format!("there is no line {}", position.line + 1))
        }
        found => Err(format!(
            "line {} has only {} characters",
            found.line + 1,
            found.column
        )),
    }
}

fn answer(kind: Kind, view: &View, offset: u32) -> Result<Vec<Item>, Failure> {
    let with_line = |place: Place| Item::new(&place, line_at(&place));
    Ok(match kind {
        Kind::Hover => {
            let document = view.document()?;
            let item = |Hover { span, text }| Item::new(&Place::new(document, span), text);
            Vec::from_iter(view.hover(offset, Markup::PlainText.into())?.map(item))
        }
        Kind::Definition => {
            let jump = view.definition(offset)?;
            let destinations = jump.into_iter().flat_map(|jump| jump.destinations);
            destinations
                .map(|found| with_line(found.selection))
                .collect()
        }
        Kind::References => view
            .references(offset)?
            .into_keys()
            .map(with_line)
            .collect(),
        Kind::Callers => {
            let outcome = view.outcome_at(offset)?;
            let items = outcome.analysis()?.call_items(outcome.position(offset));
            callers(
                view,
                items.into_iter().filter_map(|item| outcome.procedure(item)),
            )?
        }
        Kind::Why => {
            let outcome = view.outcome_at(offset)?;
            let chains = outcome
                .analysis()?
                .why(outcome.position(offset))
                .into_iter();
            chains.flat_map(|chain| steps(&outcome, chain)).collect()
        }
    })
}

fn callers(view: &View, callees: impl Iterator<Item = Procedure>) -> Result<Vec<Item>, Failure> {
    // One call may reach several of the callees, and is listed once.
    let mut sites = BTreeSet::new();
    for callee in callees {
        for (caller, places) in view.callers_of(&callee.selection)? {
            sites.extend(places.into_iter().map(|place| (place, caller.name.clone())));
        }
    }
    Ok(sites
        .into_iter()
        .map(|(place, caller)| Item::new(&place, caller))
        .collect())
}

fn steps(outcome: &Outcome, Chain { subject, steps }: Chain) -> Vec<Item> {
    let items = steps
        .into_iter()
        .filter_map(|step| Some(Item::new(&outcome.place(step.span)?, step.message)));
    let label = |(index, item)| Item {
        subject: Some(subject.clone()),
        starts_chain: index == 0,
        ..item
    };
    items.enumerate().map(label).collect()
}

/// The place's line, or the part of a long line that starts at the place.
fn line_at(place: &Place) -> String {
    let lines = place.document.lines();
    let line = lines.range(lines.position(place.start, Unit::Utf8).line);
    let start = if line.len() > EXCERPT_CHARACTERS {
        place.start as usize
    } else {
        line.start
    };
    place
        .document
        .text
        .get(start..line.end)
        .unwrap_or_default()
        .trim()
        .chars()
        .take(EXCERPT_CHARACTERS)
        .collect()
}

fn as_text(kind: Kind, item: &Item) -> String {
    let Item { location, text, .. } = item;
    let line = escape::line(text);
    match (kind, item.subject.as_deref().map(escape::line)) {
        (Kind::Hover, _) => format!("{}\n", text.trim_end()),
        (_, Some(subject)) if item.starts_chain => format!("{subject}\n  {location}: {line}\n"),
        (_, Some(_)) => format!("  {location}: {line}\n"),
        (_, None) => format!("{location}: {line}\n"),
    }
}
