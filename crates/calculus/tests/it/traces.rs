//! Particular programs, as `trace` shows them.

use expect_test::expect;
use schemeflow_calculus::{MAX_STATES, Machine, Outcome, trace};

const OMEGA: &str = "((λ (x) (x x)) (λ (x) (x x)))";

/// The terms of the values that the program may end with.
fn results(machine: Machine, depth: usize, text: &str) -> Vec<String> {
    let Outcome::Results(results) = trace(machine, text, depth).unwrap().outcome else {
        panic!("did not finish")
    };
    results
        .iter()
        .map(|result| result.split(", [").next().unwrap().to_owned())
        .collect()
}

#[test]
fn every_machine_prints_its_states() {
    let print = |(machine, name, _)| {
        format!(
            "{name}\n{}",
            trace(machine, "((λ (x) x) (λ (y) y))", 1).unwrap()
        )
    };
    expect![[r#"
        reduction
          0  ((λ (x) x) (λ (y) y))
          1  (λ (y) y)
        result: (λ (y) y)
        cek
          0  ⟨((λ (x) x) (λ (y) y)), [], mt⟩
          1  ⟨(λ (x) x), [], ar((λ (y) y), [], mt)⟩
          2  ⟨(λ (y) y), [], fn((λ (x) x), [], mt)⟩
          3  ⟨x, [x ↦ (λ (y) y)], mt⟩
          4  ⟨(λ (y) y), [], mt⟩
        result: (λ (y) y), []
        cesk
          0  ⟨((λ (x) x) (λ (y) y)), [], σ, 0⟩
               σ: 0 ↦ mt
          1  ⟨(λ (x) x), [], σ, 1⟩
               σ: 1 ↦ ar((λ (y) y), [], 0)
          2  ⟨(λ (y) y), [], σ, 2⟩
               σ: 2 ↦ fn((λ (x) x), [], 0)
          3  ⟨x, [x ↦ 3], σ, 0⟩
               σ: 3 ↦ ((λ (y) y), [])
          4  ⟨(λ (y) y), [], σ, 0⟩
        result: (λ (y) y), []
        timed
          0  ⟨((λ (x) x) (λ (y) y)), [], σ, 0, 0⟩
               σ: 0 ↦ mt
          1  ⟨(λ (x) x), [], σ, 1, 1⟩
               σ: 1 ↦ ar((λ (y) y), [], 0)
          2  ⟨(λ (y) y), [], σ, 2, 2⟩
               σ: 2 ↦ fn((λ (x) x), [], 0)
          3  ⟨x, [x ↦ 3], σ, 0, 3⟩
               σ: 3 ↦ ((λ (y) y), [])
          4  ⟨(λ (y) y), [], σ, 0, 4⟩
        result: (λ (y) y), []
        timed-gc
          0  ⟨((λ (x) x) (λ (y) y)), [], σ, 0, 0⟩
               σ: 0 ↦ mt
          1  ⟨(λ (x) x), [], σ, 1, 1⟩
               σ: 1 ↦ ar((λ (y) y), [], 0)
          2  ⟨(λ (y) y), [], σ, 2, 2⟩
               σ: 2 ↦ fn((λ (x) x), [], 0)
               σ: collected 1
          3  ⟨x, [x ↦ 3], σ, 0, 3⟩
               σ: 3 ↦ ((λ (y) y), [])
               σ: collected 2
          4  ⟨(λ (y) y), [], σ, 0, 4⟩
               σ: collected 3
        result: (λ (y) y), []
        abstract
          0  ⟨((λ (x) x) (λ (y) y)), [], σ, κ0, <>⟩
               σ: κ0 ↦ mt
          1  ⟨(λ (x) x), [], σ, κ1<0>, <0>⟩
               σ: κ1<0> ↦ ar((λ (y) y), [], κ0)
          2  ⟨(λ (y) y), [], σ, κ3<0>, <0>⟩
               σ: κ3<0> ↦ fn((λ (x) x), [], κ0)
          3  ⟨x, [x ↦ x<0>], σ, κ0, <0>⟩
               σ: x<0> ↦ ((λ (y) y), [])
          4  ⟨(λ (y) y), [], σ, κ0, <0>⟩
        result: (λ (y) y), []
        abstract-gc
          0  ⟨((λ (x) x) (λ (y) y)), [], σ, κ0, <>⟩
               σ: κ0 ↦ mt
          1  ⟨(λ (x) x), [], σ, κ1<0>, <0>⟩
               σ: κ1<0> ↦ ar((λ (y) y), [], κ0)
          2  ⟨(λ (y) y), [], σ, κ3<0>, <0>⟩
               σ: κ3<0> ↦ fn((λ (x) x), [], κ0)
               σ: collected κ1<0>
          3  ⟨x, [x ↦ x<0>], σ, κ0, <0>⟩
               σ: x<0> ↦ ((λ (y) y), [])
               σ: collected κ3<0>
          4  ⟨(λ (y) y), [], σ, κ0, <0>⟩
               σ: collected x<0>
        result: (λ (y) y), []
    "#]]
    .assert_eq(&Machine::ALL.map(print).concat());
}

#[test]
fn the_extension_has_the_meaning_that_the_paper_gives_it() {
    for (program, result) in [
        ("(if #f #f callcc)", "callcc"),
        ("(if (λ (x) x) #f callcc)", "#f"),
        ("((λ (x) (set! x callcc)) #f)", "#f"),
        ("((λ (x) (if (set! x callcc) #f x)) #f)", "callcc"),
        ("(callcc (λ (k) (#f (k (λ (a) a)))))", "(λ (a) a)"),
        ("(if (callcc (λ (k) (k #f))) #f (λ (a) a))", "(λ (a) a)"),
        ("((callcc callcc) (λ (a) a))", "(λ (a) a)"),
        (
            "((λ (k) (if k (k #f) callcc)) (callcc (λ (k) k)))",
            "callcc",
        ),
        ("((λ (if) (if #f)) (λ (a) a))", "#f"),
    ] {
        assert_eq!(results(Machine::Timed, 0, program), [result], "{program}");
    }
    assert_eq!(results(Machine::Timed, 0, "(#f #f)"), [""; 0]);
}

#[test]
fn context_and_collection_each_sharpen_the_answer() {
    let program = "((λ (id) ((λ (unused) (id (λ (b) b))) (id (λ (a) a)))) (λ (x) x))";
    assert_eq!(
        results(Machine::Abstract, 0, program),
        ["(λ (a) a)", "(λ (b) b)"]
    );
    assert_eq!(results(Machine::Abstract, 1, program), ["(λ (b) b)"]);
    assert_eq!(
        results(Machine::AbstractCollecting, 0, program),
        ["(λ (b) b)"]
    );
}

#[test]
fn a_program_that_never_ends_has_finitely_many_abstract_states() {
    assert_eq!(results(Machine::Abstract, 1, OMEGA), [""; 0]);
    for machine in [
        Machine::Reduction,
        Machine::Cek,
        Machine::Cesk,
        Machine::TimedCollecting,
    ] {
        let trace = trace(machine, OMEGA, 0).unwrap();
        assert_eq!(
            (trace.states.len(), trace.outcome),
            (MAX_STATES, Outcome::TooManyStates)
        );
    }
    let growing = "((λ (x) ((x x) x)) (λ (x) ((x x) x)))";
    assert_eq!(
        trace(Machine::Reduction, growing, 0).unwrap().outcome,
        Outcome::TooLarge
    );
}

#[test]
fn a_text_outside_the_language_is_refused() {
    let deep = format!("{}x{}", "(λ (x) ".repeat(500), ")".repeat(500));
    let texts = [
        "",
        "(",
        "#f #f",
        "(define x 1)",
        "(λ (x y) x)",
        "(λ (x) y)",
        "(λ (x) 1)",
        "(λ (x) #f)",
        &deep,
    ];
    let refusal = |text| {
        let error = trace(Machine::Cek, text, 0).unwrap_err();
        format!("{:.12}: {error}\n", &text[error.range])
    };
    expect![[r#"
        : there is no term to run
        (: this bracket is never closed: missing `)`
        #f: outside the paper's small language: a program is a single term
        (define x 1): outside the paper's small language: its forms are (lambda (x) e), (e e), (if e e e) and (set! x e)
        (x y): outside the paper's small language: a function has exactly one parameter
        y: outside the paper's small language: `y` is not bound by a lambda
        1: outside the paper's small language: its only literal is #f
        #f: `if`, `set!`, `#f` and `callcc` need a time-stamped machine; this one has only λ
        (λ (x) (λ (x: this term is too large: the small machines take at most 1000 subterms, nested at most 100 deep
    "#]].assert_eq(&texts.map(refusal).concat());
}
