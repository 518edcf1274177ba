//! What a cache keeps, and what a focus or the horizon leaves out.

use std::sync::atomic::{AtomicUsize, Ordering};

use ir::Expr;
use schemeflow_expand::{Cache, Expansion, Focus, Options};

use crate::support::{Files, names};

const MAIN: &str = "(define-module (main) #:use-module (a) #:export (f))
(define (f x) (twice (g x)))
(define (other) 1)
(define (third) 2)
";
const LIBRARY: &str = "(define-module (a) #:use-module (main) #:export (g twice))
(define count 0)
(define (g x) (+ x count))
(define (bump!) 1)
(define-syntax-rule (twice x) (list x x))
";

/// Also gives how often the expander looked up from its work, which it does once for each form.
fn expand(cache: &mut Cache, files: &Files) -> (Expansion, usize) {
    let polls = AtomicUsize::new(0);
    let poll = || polls.fetch_add(1, Ordering::Relaxed) == usize::MAX;
    let options = Options {
        cancelled: Some(&poll),
        ..Options::default()
    };
    files
        .sources
        .iter()
        .for_each(|source| cache.update(source.clone()));
    let expansion = cache
        .expand(&files.sources[0], &[], files, options)
        .unwrap();
    (expansion, polls.into_inner())
}

fn defined(expansion: &Expansion) -> String {
    let variables = expansion.program.variables.iter();
    let is_defined =
        |variable: &ir::Variable| variable.binder.is_some() && variable.definition.is_some();
    names(
        expansion,
        variables
            .filter(|(_, variable)| is_defined(variable))
            .map(|(id, _)| id),
    )
}

#[test]
fn a_cache_changes_no_result() {
    let mut files = Files::new(&[("main", MAIN), ("a", LIBRARY)]);
    let mut cache = Cache::default();
    for (position, text) in [
        (0, MAIN.to_owned()),
        (0, MAIN.replace("(g x)", "(g (g x))")),
        (0, format!(";; A comment.\n{MAIN}")),
        (1, LIBRARY.replace("(bump!) 1", "(bump!) (set! count 1)")),
        (1, LIBRARY.replace("(list x x)", "(vector x)")),
        (1, LIBRARY.replace("(g twice)", "(twice)")),
        (0, MAIN.replace("(g x)))", "(g x)")),
        (1, LIBRARY.to_owned()),
        (0, MAIN.replace("other", "g")),
    ] {
        files.edit(position, &text);
        let (kept, _) = expand(&mut cache, &files);
        assert_eq!(
            format!("{kept:?}"),
            format!("{:?}", files.expand()),
            "{text}"
        );
    }
}

#[test]
fn an_edit_inside_a_definition_expands_that_one_alone() {
    let mut files = Files::new(&[("main", MAIN), ("a", LIBRARY)]);
    let mut cache = Cache::default();
    let (_, first) = expand(&mut cache, &files);
    let (_, unedited) = expand(&mut cache, &files);
    files.edit(0, &MAIN.replace("(other) 1", "(other) (list 1 2)"));
    let (_, edited) = expand(&mut cache, &files);
    assert_eq!(edited, unedited + 1);
    assert!(edited < first);
}

#[test]
fn a_large_import_is_not_opened_unless_it_may_have_a_name_in_use() {
    let padding = " ".repeat(400_000);
    let unused =
        format!("(define-module (b) #:use-module (c) #:export (h)) (define (h) (k)){padding}");
    let main = MAIN.replace("#:export", "#:use-module (b) #:export");
    let files = Files::new(&[
        ("main", &main),
        ("a", LIBRARY),
        ("b", &unused),
        ("c", "(define-module (c))"),
    ]);
    let mut cache = Cache::new(schemeflow_expand::Purpose::Checking);
    expand(&mut cache, &files);
    let mut consulted = cache.consulted(&[files.sources[0].file]);
    consulted.sort();
    assert_eq!(consulted, [0, 1, 2].map(ir::FileId));
}

#[test]
fn state_that_unlinked_code_assigns_is_exposed() {
    let exposed = |library: &str| {
        let expansion = Files::new(&[("main", MAIN), ("a", library)]).expand();
        names(&expansion, expansion.program.exposed.clone())
    };
    assert_eq!(exposed(LIBRARY), "");
    assert_eq!(
        exposed(&LIBRARY.replace("(g twice)", "(g twice count)")),
        "count"
    );
    assert_eq!(
        exposed(&LIBRARY.replace("(bump!) 1", "(bump!) (set! count 1)")),
        "count"
    );
    assert_eq!(
        exposed(&LIBRARY.replace("(bump!) 1", "(bump!) (set! g car)")),
        "g"
    );
}

#[test]
fn beyond_the_horizon_a_procedure_keeps_its_parameters() {
    let filler = "x ".repeat(100);
    let link = |number: usize| {
        format!(
            "(define (g{number} x y) (list {filler}) (g{} x y))\n",
            number + 1
        )
    };
    let chain: String = (0..1000).map(link).collect();
    let library = format!("(define-module (a) #:export (g0))\n{chain}");
    let main = "(define-module (main) #:use-module (a)) (define-public (f) (g0 1 2))";
    let program = Files::new(&[("main", main), ("a", &library)])
        .expand()
        .program;
    assert!((10..500).contains(&program.lambdas.len()));
    let last = &program.lambdas.values().last().unwrap().clauses[0];
    let Expr::Call(parts) = program[last.body] else {
        panic!("a stand-in only calls unknown code");
    };
    assert!(matches!(program[program[parts][0]], Expr::Unknown(_)));
    assert_eq!(
        (program[last.parameters].len(), program[parts].len()),
        (2, 3)
    );
}

#[test]
fn a_focus_takes_the_forms_that_it_names() {
    let files = Files::new(&[("main", MAIN), ("a", LIBRARY)]);
    let focused = |focus| {
        files.expand_with(Options {
            focus,
            ..Options::default()
        })
    };
    let at = focused(Focus::At(MAIN.find("(g x)").unwrap() as u32));
    assert_eq!((defined(&at).as_str(), at.is_partial), ("count f g", true));
    let words = ["third".to_owned()];
    assert_eq!(defined(&focused(Focus::Words(&words))), "third");
    let words = ["twice".to_owned()];
    assert_eq!(defined(&focused(Focus::Bindings(&words))), "f");
}
