//! Long seeded sessions: whatever was typed, the settled answers equal those of a fresh open.
//!
//! `SCHEMEFLOW_SOAK_EDITS` sets the length of the typing run, and `SCHEMEFLOW_SOAK_PROGRAMS` a file
//! or a folder of programs to type in place of the cases.

use std::path::PathBuf;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{Project, files_under, repository};

/// How many characters are cut from a program and typed back at a time.
const PIECE: usize = 100;

/// How many operators in each file are asked about when two servers are compared.
const MAX_OPERATORS: usize = 60;

const AT_A_POSITION: [&str; 10] = [
    "textDocument/hover",
    "textDocument/definition",
    "textDocument/declaration",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/completion",
    "textDocument/signatureHelp",
    "textDocument/prepareCallHierarchy",
    "schemeflow/why",
    "schemeflow/expandMacro",
];
const ON_A_DOCUMENT: [&str; 4] = [
    "textDocument/semanticTokens/full",
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/inlayHint",
];

/// A place between characters, and not inside a line ending.
fn random_offset(random: &mut Rng, text: &str) -> usize {
    let fits = |&offset: &usize| text.is_char_boundary(offset) && !text[..offset].ends_with('\r');
    (0..=random.usize(..=text.len()))
        .rev()
        .find(fits)
        .unwrap_or(0)
}

/// Parameters that suit every request.
fn parameters(client: &Client, file: &str, offset: usize) -> Value {
    let mut parameters = client.at_offset(file, offset);
    parameters["context"] =
        json!({ "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false });
    parameters["range"] = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 1_000_000, "character": 0 } });
    parameters
}

/// All that the server says of the open files once they are settled.
fn answers(client: &mut Client, seed: u64) -> Vec<(String, Value)> {
    let (files, mut random) = (
        client.open.keys().cloned().collect::<Vec<_>>(),
        Rng::with_seed(seed),
    );
    let mut answers: Vec<_> = files
        .iter()
        .map(|file| (file.clone(), client.settled(file).into()))
        .collect();
    for file in &files {
        let at_positions = AT_A_POSITION.iter().cycle().take(2 * AT_A_POSITION.len());
        for method in ON_A_DOCUMENT.iter().chain(at_positions) {
            let parameters =
                parameters(client, file, random_offset(&mut random, client.text(file)));
            answers.push((
                format!("{method} at {}", parameters["position"]),
                client.request(method, parameters),
            ));
        }
        // Most random places are in blanks, and a stale answer may be about a single name.
        for offset in operators(client.text(file)) {
            for method in ["textDocument/hover", "textDocument/definition"] {
                let parameters = client.at_offset(file, offset);
                answers.push((
                    format!("{method} at {parameters}"),
                    client.request(method, parameters),
                ));
            }
        }
    }
    answers
}

/// The offsets of the first items of a text's first lists.
fn operators(text: &str) -> Vec<usize> {
    let offsets = text.match_indices('(').map(|(at, _)| at + 1);
    offsets.take(MAX_OPERATORS).collect()
}

/// A file is unsettled by edits to others only a moment later, so each gets a version of its own.
fn renew_versions(client: &mut Client) {
    let files: Vec<_> = client.open.keys().cloned().collect();
    files.iter().for_each(|file| client.edit(file, &[]));
}

/// After `catch_up`, no file may seem settled on the strength of an earlier state of the workspace.
pub fn assert_as_fresh(
    project: &Project,
    client: &mut Client,
    catch_up: fn(&mut Client),
    seed: u64,
) {
    let mut fresh = Client::start(project);
    client
        .open
        .iter()
        .for_each(|(file, (_, text))| fresh.open_text(file, text));
    catch_up(client);
    catch_up(&mut fresh);
    for (edited, fresh) in answers(client, seed)
        .into_iter()
        .zip(answers(&mut fresh, seed))
    {
        assert_eq!(edited, fresh, "seed {seed}, texts {:#?}", client.open);
    }
}

#[test]
fn after_random_edits_the_answers_equal_a_fresh_open() {
    let pieces = [
        "",
        "",
        " ",
        "\n",
        "\r\n",
        "(",
        ")",
        "\"",
        ";",
        "#|",
        "'",
        "λ😀",
        "#f",
        "(lambda (x) x)",
        " event ",
        "(load \"main.scm\")",
    ];
    let case = repository("tests/cases/projects/r7rs");
    let files = ["main.scm", "events/bus.sld", "events/bus-body.scm"];
    for seed in 0..6 {
        let (project, mut random) = (Project::new(&[]), Rng::with_seed(seed));
        files
            .iter()
            .for_each(|file| project.write(file, std::fs::read(case.join(file)).unwrap()));
        let mut client = Client::start(&project);
        files.iter().for_each(|file| client.open(file));
        for _ in 0..12 {
            let (file, piece) = (
                random.choice(files).unwrap(),
                random.choice(pieces).unwrap(),
            );
            let text = client.text(file).to_owned();
            let start = random_offset(&mut random, &text);
            let end = random_offset(&mut random, &text).max(start);
            let end = if end - start < 30 { end } else { start };
            client.edit(file, &[(start..end, piece)]);
            if random.bool() {
                client.settled(file);
            }
            // Most edits are undone, in two steps, so that the program stays worth analysing.
            if random.u8(..4) > 0 {
                client.edit(
                    file,
                    &[
                        (start..start + piece.len(), ""),
                        (start..start, &text[start..end]),
                    ],
                );
            }
        }
        assert_as_fresh(&project, &mut client, renew_versions, seed);
    }
}

/// The server's resident memory in KiB, where the system tells it.
fn resident_memory(client: &Client) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.process.id())).ok()?;
    status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?
            .trim()
            .strip_suffix(" kB")?
            .parse()
            .ok()
    })
}

/// Types one character, and leaves a request or its cancellation in flight.
fn press(
    client: &mut Client,
    random: &mut Rng,
    at: usize,
    character: &str,
    in_flight: &mut Vec<Value>,
) {
    client.edit("typed.scm", &[(at..at, character)]);
    let method = random
        .choice(
            AT_A_POSITION
                .iter()
                .chain(&ON_A_DOCUMENT)
                .collect::<Vec<_>>(),
        )
        .unwrap();
    let offset = if random.bool() {
        at
    } else {
        random_offset(random, client.text("typed.scm"))
    };
    in_flight.push(client.begin(method, parameters(client, "typed.scm", offset)));
    if random.u8(..4) == 0 {
        client.notify(
            "$/cancelRequest",
            json!({ "id": random.choice(in_flight.iter()) }),
        );
    }
    if random.u8(..6) == 0 {
        collect(client, in_flight);
    }
    if random.u8(..40) == 0 {
        client.settled("typed.scm");
    }
}

/// Every request has one answer, which is no error but a cancellation, and versions never go back.
fn collect(client: &mut Client, in_flight: &mut Vec<Value>) {
    for id in in_flight.drain(..) {
        let response = client.response(&id);
        let is_cancelled = [-32800, -32801]
            .iter()
            .any(|code| response["error"]["code"] == *code);
        assert!(
            response.get("result").is_some() || is_cancelled,
            "{response} in {:?}",
            client.text("typed.scm")
        );
    }
    assert_eq!(client.responses, [] as [Value; 0]);
    let versions = client
        .log
        .iter()
        .map(|message| message["params"]["version"].as_i64().unwrap());
    assert!(versions.is_sorted());
    let panicked = client
        .log
        .iter()
        .find(|message| message.to_string().contains("a bug in schemeflow"));
    assert_eq!(panicked, None, "in {:?}", client.text("typed.scm"));
    client.log.drain(..client.log.len().saturating_sub(4));
}

#[test]
fn typing_programs_in_character_by_character() {
    let edits: usize =
        std::env::var("SCHEMEFLOW_SOAK_EDITS").map_or(500, |count| count.parse().unwrap());
    let source = std::env::var_os("SCHEMEFLOW_SOAK_PROGRAMS")
        .map_or(repository("tests/cases"), PathBuf::from);
    let mut programs = files_under(&source);
    programs.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "scm" || extension == "rkt")
    });
    let (project, mut random) = (Project::new(&[]), Rng::with_seed(1));
    // Each fifth of the run works on the same programs, so that their peaks of memory compare.
    random.shuffle(&mut programs);
    programs.truncate((edits / 5 / PIECE).max(1));
    let mut client = Client::start(&project);
    client.open_text("typed.scm", "");
    let (mut in_flight, mut memory) = (Vec::new(), Vec::new());
    for program in programs.iter().cycle() {
        let text = std::fs::read_to_string(program).unwrap().replace('\r', "");
        let start = random_offset(
            &mut random,
            &text[..text.char_indices().nth_back(PIECE).map_or(0, |(at, _)| at)],
        );
        let piece: String = text[start..]
            .chars()
            .take(PIECE.min(edits - memory.len()))
            .collect();
        client.edit(
            "typed.scm",
            &[
                (0..client.text("typed.scm").len(), &text),
                (start..start + piece.len(), ""),
            ],
        );
        for (typed, character) in piece.char_indices() {
            press(
                &mut client,
                &mut random,
                start + typed,
                &character.to_string(),
                &mut in_flight,
            );
            memory.push(resident_memory(&client).unwrap_or(0));
        }
        collect(&mut client, &mut in_flight);
        assert_as_fresh(&project, &mut client, renew_versions, memory.len() as u64);
        if memory.len() == edits {
            break;
        }
    }
    let peaks: Vec<_> = memory
        .chunks(edits.div_ceil(5))
        .filter_map(|fifth| fifth.iter().max())
        .collect();
    println!("{edits} edits; peak resident KiB in each fifth of the run: {peaks:?}");
    assert!(
        *peaks[peaks.len() - 1] <= peaks[1] * 3 / 2 + (16 << 10),
        "memory grows: {peaks:?}"
    );
}
