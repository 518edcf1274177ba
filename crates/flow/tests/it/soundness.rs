//! On generated programs, every machine predicts all that the concrete one does.
//!
//! `SCHEMEFLOW_SEEDS=100000 cargo test --release -p schemeflow-flow soundness` runs many more.

use std::ops::Range;

use ir::{FileId, Home, Program, Span, Variable};
use schemeflow_flow::{Fact, Policy, Precision, Store, Study};
use standard::Kinds;

use crate::oracle::Run;
use crate::{analyse, generator, scripts};

const POLICIES: [Policy; 6] = [
    Policy::ZeroCfa,
    Policy::KCfa(1),
    Policy::KCfa(2),
    Policy::MCfa(0),
    Policy::MCfa(1),
    Policy::Constants,
];

const FUEL: u64 = 3000;

fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("SCHEMEFLOW_SEEDS")
        .map_or(usual, |count| count.parse().expect("a number of seeds"))
}

/// Gives the length of the concrete runs, and whether every pass finished.
fn check(seed: u64, text: &str, precision: Precision) -> (usize, bool) {
    let expansion = expand::expand_text(text);
    assert_eq!(expansion.problems, [], "seed {seed}:\n{text}");
    let (run, facts) = (
        Run::of(&expansion.program, FUEL),
        analyse(&expansion, precision),
    );
    assert_eq!(
        run.surprise(text, &expansion.program, &facts),
        None,
        "seed {seed}, {precision:?}:\n{text}"
    );
    (run.started.len(), !facts.statistics.exhausted)
}

/// Most programs must run for a while, and most analyses finish, or the test would show little.
fn check_all(usual: u64, depth: u32, precision: impl Fn(u64) -> Precision) {
    let outcomes: Vec<_> = seeds(usual)
        .map(|seed| check(seed, &generator::program(seed, depth), precision(seed)))
        .collect();
    let telling = outcomes
        .iter()
        .filter(|&&(steps, finished)| steps > 100 && finished)
        .count();
    assert!(
        2 * telling > outcomes.len(),
        "only {telling} of {}",
        outcomes.len()
    );
}

fn check_policies(usual: u64, depth: u32, store: Store) {
    check_all(usual, depth, |seed| {
        Precision::Study(Study {
            policy: POLICIES[seed as usize % POLICIES.len()],
            store,
        })
    });
}

#[test]
fn the_quick_pass_is_sound() {
    check_all(200, 3, |_| Precision::Quick);
}

#[test]
fn merging_objects_is_sound() {
    for seed in seeds(20) {
        check(seed, &generator::crowded_program(seed), Precision::Quick);
    }
}

#[test]
fn the_full_pass_is_sound() {
    check_all(20, 3, |_| Precision::Full);
}

#[test]
fn strong_update_is_sound_across_top_level_forms() {
    for seed in seeds(100) {
        check(seed, &scripts::script(seed), Precision::Full);
    }
}

#[test]
fn every_policy_is_sound_with_a_global_store() {
    check_policies(120, 3, Store::Global);
}

#[test]
fn every_policy_is_sound_with_collection() {
    check_policies(90, 1, Store::PerState { collect: true });
}

#[test]
fn every_policy_is_sound_with_uncollected_stores() {
    check_policies(12, 1, Store::PerState { collect: false });
}

/// The definitions are analysed alone, as a library, and then run with a client that the analysis
/// never saw.
#[test]
fn unknown_callers_are_allowed_for() {
    for seed in seeds(60) {
        let text = generator::program(seed, 3);
        let library = &text[..text.find("(define (main)").expect("a client")];
        let mut expansion = expand::expand_text(&text);
        let run = Run::of(&expansion.program, FUEL);
        let program = &mut expansion.program;
        let in_library =
            |span: Span| span.file == FileId::STANDARD || span.end as usize <= library.len();
        program
            .forms
            .retain(|&form| in_library(program.origins[form].span));
        program.entry_points.clear();
        let is_visible = |variable: &Variable| {
            variable.home == Home::TopLevel && variable.binder.is_some_and(in_library)
        };
        program.exported = program
            .variables
            .ids()
            .filter(|&id| is_visible(&program[id]))
            .collect();
        program.exposed = program
            .exported
            .iter()
            .copied()
            .filter(|&id| program[id].assigned)
            .collect();
        let facts = analyse(&expansion, Precision::Full);
        assert_eq!(
            run.surprise(library, &expansion.program, &facts),
            None,
            "seed {seed}:\n{text}"
        );
    }
}

fn is_within(program: &Program, narrow: &Fact, wide: &Fact) -> bool {
    let is_listed = |fact: &Fact, kind: Kinds| {
        fact.constants
            .iter()
            .any(|&constant| constant.kind_in(program) == kind)
    };
    wide.kinds.contains(narrow.kinds)
        && wide.unknown.contains(narrow.unknown)
        && (wide.unknown.contains(Kinds::PROCEDURE)
            || narrow
                .procedures
                .iter()
                .all(|each| wide.procedures.contains(each)))
        && narrow
            .kinds
            .iter()
            .all(|kind| is_listed(narrow, kind) || !is_listed(wide, kind))
        && narrow
            .constants
            .iter()
            .all(|&each| wide.constants.contains(&each) || !is_listed(wide, each.kind_in(program)))
}

#[test]
fn the_full_pass_only_removes_possibilities() {
    let mut sharpened = 0;
    for seed in seeds(20) {
        let text = generator::program(seed, 2);
        let expansion = expand::expand_text(&text);
        let (quick, full) = (
            analyse(&expansion, Precision::Quick),
            analyse(&expansion, Precision::Full),
        );
        for expr in expansion.program.exprs.ids() {
            assert!(
                quick.is_reached(expr) || !full.is_reached(expr),
                "seed {seed}:\n{text}"
            );
            assert!(
                is_within(&expansion.program, full.value(expr), quick.value(expr)),
                "seed {seed}, {expr:?}:\n{text}"
            );
            sharpened += usize::from(full.value(expr) != quick.value(expr));
        }
    }
    assert!(sharpened > 0);
}
