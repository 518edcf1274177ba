//! On generated programs, every machine predicts all that the concrete one does.
//!
//! `SCHEMEFLOW_SEEDS=100000 cargo test --release -p schemeflow-flow soundness` runs many more.

use std::ops::Range;

use ir::Program;
use schemeflow_flow::{Fact, Policy, Precision, Store, Study};
use standard::Kinds;

use crate::oracle::{Run, kind_of};
use crate::{analyse, generator};

const POLICIES: [Policy; 6] =
    [Policy::ZeroCfa, Policy::KCfa(1), Policy::KCfa(2), Policy::MCfa(0), Policy::MCfa(1), Policy::Constants];

fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("SCHEMEFLOW_SEEDS").map_or(usual, |count| count.parse().expect("a number of seeds"))
}

fn check(seed: u64, text: &str, precision: Precision) -> usize {
    let expansion = expand::expand_text(text);
    assert_eq!(expansion.problems, [], "seed {seed}:\n{text}");
    let run = Run::of(&expansion.program);
    let surprise = run.surprise(text, &expansion.program, &analyse(&expansion, precision));
    assert_eq!(surprise, None, "seed {seed}, {precision:?}:\n{text}");
    run.started.len()
}

fn check_study(usual: u64, store: Store) {
    for (seed, policy) in seeds(usual).zip(POLICIES.into_iter().cycle()) {
        check(seed, &generator::program(seed), Precision::Study(Study { policy, store }));
    }
}

#[test]
fn the_quick_pass_is_sound() {
    let steps: Vec<usize> =
        seeds(300).map(|seed| check(seed, &generator::program(seed), Precision::Quick)).collect();
    assert!(
        steps.iter().filter(|&&steps| steps > 100).count() > steps.len() / 2,
        "most programs should run a while"
    );
}

/// A large program has small bounds on its sets of data, so its objects are merged.
#[test]
fn merging_objects_is_sound() {
    let padding = format!("(define (padding) (vector {}))", "0 ".repeat(17_000));
    for seed in seeds(20) {
        let programs: Vec<String> = (0..4).map(|part| generator::program(4 * seed + part)).collect();
        let bodies =
            programs.iter().map(|text| format!("(let () {})", text.split_once('\n').expect("an import").1));
        let import = programs[0].lines().next().expect("an import");
        let share = "(define (share x) x) (define (cons a b) (share (kons a b))) (define (vector . all) (share (list->vector all)))";
        let import = import.replace("(scheme base)", "(rename (except (scheme base) vector) (cons kons))");
        check(
            seed,
            &format!("{import}\n{share}\n{}\n(share 0)\n{padding}", bodies.collect::<String>()),
            Precision::Quick,
        );
    }
}

#[test]
fn the_full_pass_is_sound() {
    for seed in seeds(40) {
        check(seed, &generator::program(seed), Precision::Full);
    }
}

#[test]
fn every_policy_is_sound_with_a_global_store() {
    check_study(180, Store::Global);
}

#[test]
fn every_policy_is_sound_with_collection() {
    check_study(36, Store::PerState { collect: true });
}

#[test]
fn every_policy_is_sound_with_uncollected_stores() {
    check_study(12, Store::PerState { collect: false });
}

fn is_within(program: &Program, narrow: &Fact, wide: &Fact) -> bool {
    let is_listed =
        |fact: &Fact, kind: Kinds| fact.constants.iter().any(|&constant| kind_of(program, constant) == kind);
    wide.kinds.contains(narrow.kinds)
        && wide.unknown.contains(narrow.unknown)
        && (wide.unknown.contains(Kinds::PROCEDURE)
            || narrow.procedures.iter().all(|each| wide.procedures.contains(each)))
        && narrow.kinds.iter().all(|kind| is_listed(narrow, kind) || !is_listed(wide, kind))
        && narrow
            .constants
            .iter()
            .all(|&each| wide.constants.contains(&each) || !is_listed(wide, kind_of(program, each)))
}

#[test]
fn the_full_pass_only_removes_possibilities() {
    let mut sharpened = 0;
    for seed in seeds(30) {
        let text = generator::program(seed);
        let expansion = expand::expand_text(&text);
        let (quick, full) = (analyse(&expansion, Precision::Quick), analyse(&expansion, Precision::Full));
        for expr in expansion.program.exprs.ids() {
            assert!(quick.is_reached(expr) || !full.is_reached(expr), "seed {seed}:\n{text}");
            assert!(
                is_within(&expansion.program, full.value(expr), quick.value(expr)),
                "seed {seed}, {expr:?}:\n{text}"
            );
            sharpened += usize::from(full.value(expr) != quick.value(expr));
        }
    }
    assert!(sharpened > 0);
}
