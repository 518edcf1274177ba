//! Programs that are built to be hard end within the budgets, with sound answers.

use schemeflow_flow::{Cancelled, Options, Policy, Precision, Store, Study};

use crate::analyse;
use crate::examples::marked;

/// Van Horn and Mairson's construction: the innermost closure has 2^depth environments.
fn exponential(depth: usize) -> String {
    let variables: String = (0..depth).map(|level| format!(" x{level}")).collect();
    (0..depth)
        .rev()
        .fold(format!("(lambda (z) (z{variables}))"), |inner, level| {
            format!("((lambda (f{level}) (f{level} 0) (f{level} 1)) (lambda (x{level}) {inner}))")
        })
}

#[test]
fn running_out_of_steps_leaves_the_quick_answers() {
    let (_, expansion, expr) = marked(&format!("(define (run) {}) ^(run)", exponential(30)));
    let study = analyse(
        &expansion,
        Precision::Study(Study {
            policy: Policy::KCfa(1),
            store: Store::Global,
        }),
    );
    assert!(study.statistics.exhausted && !study.gave_up);
    assert_eq!(
        study.value(expr),
        analyse(&expansion, Precision::Quick).value(expr)
    );
    assert_eq!(
        analyse(&expansion, Precision::Full)
            .value(expr)
            .procedures
            .len(),
        1
    );
}

#[test]
fn programs_that_never_end_have_no_value() {
    for text in [
        "^((lambda (f) (f f)) (lambda (f) (f f)))",
        "(define (grow x) (grow (cons x (lambda () x)))) ^(grow 0)",
        "(define (spin) (let ((k (call/cc call/cc))) (k k))) ^(spin)",
    ] {
        let (_, expansion, expr) = marked(text);
        assert!(
            analyse(&expansion, Precision::Full)
                .value(expr)
                .kinds
                .is_empty(),
            "{text}"
        );
    }
}

#[test]
fn control_operators_that_call_each_other_for_ever_end_as_unknown() {
    let (_, expansion, expr) =
        marked("(define (f) (let ((l (list apply 0))) (set-car! (cdr l) l) (apply apply l))) ^(f)");
    assert!(
        !analyse(&expansion, Precision::Full)
            .value(expr)
            .unknown
            .is_empty()
    );
}

#[test]
fn an_analysis_can_be_cancelled() {
    let expansion = expand::expand_text("(display 1)");
    assert_eq!(
        schemeflow_flow::analyse(&expansion.program, &Options::default(), &|| true).err(),
        Some(Cancelled)
    );
}
