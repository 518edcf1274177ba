//! Which text can be greyed out.

use crate::support::Files;

/// Each arm, behind the outcome that takes it.
#[track_caller]
fn arms(text: &str, expected: &[&str]) {
    let files = Files::one(text);
    let mut arms = files.expand().index.arms;
    arms.sort_by_key(|arm| (arm.span.start, std::cmp::Reverse(arm.span.end)));
    let shown: Vec<_> = arms
        .iter()
        .map(|arm| {
            format!(
                "{} {}",
                if arm.taken_when { '+' } else { '-' },
                files.text(arm.span)
            )
        })
        .collect();
    assert_eq!(shown, expected, "{text}");
}

#[test]
fn written_arms() {
    arms("(if t 1 2) (if t 3)", &["+ 1", "- 2", "+ 3"]);
    arms("(when t 1 2) (unless t 3)", &["+ 1 2", "- 3"]);
    arms("(and a b c) (or d e)", &["+ b c", "+ c", "- e"]);
    arms(
        "(cond (a 1) (b 2) (else 3 4))",
        &["+ 1", "- (b 2) (else 3 4)", "+ 2", "- 3 4"],
    );
    arms("(case k ((a) 1) ((b) 2))", &["+ 1", "- ((b) 2)", "+ 2"]);
    arms(
        "(guard (e (a 1) (b => c)) 0)",
        &["+ 1", "- (b => c)", "+ c"],
    );
}

#[test]
fn errors_and_idioms_are_no_arms() {
    arms("(if #f #f)", &[]);
    arms("(if t (error \"no\") (begin (display 1) (exit 1)))", &[]);
    arms(
        "(define (give-up) (display 1) (raise 2)) (if t (give-up))",
        &[],
    );
    arms(
        "(cond (a 1) (b 2) (else (error \"no\")))",
        &["+ 1", "- (b 2)", "+ 2"],
    );
    arms(
        "(if t (error-object-message e) (current-error-port))",
        &["+ (error-object-message e)", "- (current-error-port)"],
    );
    arms("(unheard-of (if t 1 2))", &[]);
}

#[test]
fn text_that_a_macro_puts_in_an_arm() {
    let with = |template: &str, expected| {
        arms(
            &format!(
                "(define-syntax m (syntax-rules () ((_ c e ...) {template}))) (m t (car 1) (cdr 2))"
            ),
            expected,
        );
    };
    with("(if c (let () e ...) 'template)", &["+ (car 1) (cdr 2)"]);
    with("(cond (c 1) (else e ...))", &["- (car 1) (cdr 2)"]);
    with("(begin (when c e ...) e ...)", &[]);
    with("(begin (when c e ...) (unheard-of e ...))", &[]);
    with("(if c (error \"no\" e ...))", &[]);
}
