//! Large, deep and endless input.

use schemeflow_expand::{ProblemKind, expand_text};

#[track_caller]
fn is_stopped(definition: &str, usage: &str) {
    let expansion = expand_text(&format!("{definition} {usage} (define (after) (if 1 2 3))"));
    let [problem] = &expansion.problems[..] else {
        panic!("{:?}", expansion.problems)
    };
    assert!(
        problem.kind == ProblemKind::Limit && problem.message.contains("`m`"),
        "{problem:?}"
    );
    assert_eq!(expansion.index.arms.len(), 2);
}

fn rule(rule: &str) -> String {
    format!("(define-syntax m (syntax-rules () ({rule})))")
}

#[test]
fn a_macro_that_loops_is_stopped() {
    is_stopped(&rule("(_) (m)"), "(m) (m)");
}

#[test]
fn a_macro_that_nests_is_stopped() {
    is_stopped(&rule("(_) (list (m))"), "(define (f) (m))");
    is_stopped(&rule("(_) (begin (m) (m))"), "(m)");
}

#[test]
fn a_macro_that_doubles_is_stopped() {
    is_stopped(&rule("(_ x ...) (m x ... x ...)"), "(display (m 1))");
}

#[test]
fn a_macro_that_shares_exponentially_is_stopped() {
    is_stopped(
        &rule("(_ () x) x) ((_ (n) x) (m n (list x x))"),
        &format!("(m {}{} 1)", "(".repeat(60), ")".repeat(60)),
    );
}

#[test]
fn a_transformer_that_loops_is_stopped() {
    is_stopped("(define-macro (m) (let loop () (loop)))", "(m)");
}

#[test]
fn a_transformer_that_hoards_is_stopped() {
    is_stopped("(define-macro (m) (make-vector 100000000000 0))", "(m)");
}

#[test]
fn cyclic_code_is_stopped() {
    assert_eq!(
        expand_text("#0=(list #0#)").problems[0].kind,
        ProblemKind::Limit
    );
    let coverage =
        expand_text("(define-macro (m) (let ((x (list 1))) (set-car! x x) x)) (m)").coverage;
    assert_eq!((coverage.forms, coverage.expanded), (2, 1));
}

#[track_caller]
fn expands(before: &str, repeated: &str, count: usize, after: &str) {
    let middle: String = (0..count)
        .map(|number| repeated.replace('#', &number.to_string()))
        .collect();
    let expansion = expand_text(&format!("{before}{middle}{after}"));
    assert_eq!(
        (&expansion.problems[..], expansion.coverage.resolved),
        (&[][..], expansion.coverage.forms)
    );
}

#[test]
fn a_long_list() {
    expands(&(rule("(_ x ...) `(x ...)") + "(m "), "a ", 200_000, ")");
}

#[test]
fn long_forms() {
    expands("(lambda () ", "(define x# 1)", 20_000, "x0)");
    expands("(cond ", "((= 1 #) 2)", 10_000, ")");
    expands("(let* ((x 1)", "(x# x)", 10_000, ") x)");
}

#[test]
fn deep_forms() {
    expands("", "(let ((x 1)) ", 600, &format!("x{}", ")".repeat(600)));
    expands(
        &(rule("(_) 1) ((_ a b ...) (if a (m b ...))") + "(m "),
        "1 ",
        1000,
        ")",
    );
}
