//! Small programs, each with the answer at the expression after `^`.

use ir::{ExprId, Program};
use schemeflow_flow::{Constant, Fact, Policy, Precision, Procedure, Store, Study};
use standard::Kinds;

use crate::analyse;

/// The program, and the outermost expression that starts after the mark.
pub fn marked(text: &str) -> (String, expand::Expansion, ExprId) {
    let (start, text) = (
        text.find('^').expect("a mark") as u32,
        text.replace('^', ""),
    );
    let expansion = expand::expand_text(&text);
    let forms = expansion
        .index
        .forms
        .iter()
        .filter(|(span, _)| span.start == start);
    let (_, expr) = *forms
        .max_by_key(|(span, expr)| (span.end, *expr))
        .expect("an expression at the mark");
    (text, expansion, expr)
}

fn show(program: &Program, fact: &Fact) -> String {
    let mut words = Vec::new();
    let mut kinds = fact.kinds - fact.unknown - Kinds::PROCEDURE;
    for procedure in &fact.procedures {
        words.push(match *procedure {
            Procedure::Lambda(lambda) => program[lambda]
                .name
                .map_or("lambda".to_owned(), |name| name.to_string()),
            Procedure::Standard(primitive) | Procedure::Made { by: primitive, .. } => {
                primitive.name().to_owned()
            }
        });
    }
    for &constant in &fact.constants {
        kinds -= constant.kind_in(program);
        words.push(match constant {
            Constant::Integer(integer) => integer.to_string(),
            Constant::Symbol(symbol) => format!("'{symbol}"),
            _ => "literal".to_owned(),
        });
    }
    for &(word, these) in Kinds::WORDS {
        if kinds.contains(these) {
            kinds -= these;
            words.push(word.to_owned());
        }
    }
    if !fact.unknown.is_empty() {
        words.push("unknown".to_owned());
    }
    words.join(" ")
}

/// A program with the procedures `a`, `b` and `id`.
#[track_caller]
fn check(precision: Precision, text: &str, expected: &str) {
    let text = format!("(define (a . _) 1) (define (b . _) 2) (define (id x) x) (a) (b) {text}");
    let (_, expansion, expr) = marked(&text);
    assert_eq!(
        show(
            &expansion.program,
            analyse(&expansion, precision).value(expr)
        ),
        expected,
        "{text}"
    );
}

#[track_caller]
fn quick(text: &str, expected: &str) {
    check(Precision::Quick, text, expected);
}

#[track_caller]
fn full(text: &str, expected: &str) {
    check(Precision::Full, text, expected);
}

#[test]
fn closures_are_followed_through_data() {
    quick("^(cadr (list a b))", "b");
    quick("^(vector-ref (vector a b) 0)", "a");
    quick("^(vector-ref (vector a b) (read))", "a b");
    quick(
        "(let ((v (make-vector 2 a))) (vector-set! v 1 b) ^(vector-ref v 0))",
        "a",
    );
    quick("^(cdr (assq 'y (list (cons 'x a) (cons 'y b))))", "b");
    quick("^(car (append (list a) (list b)))", "a b");
    quick(
        "(let ((datum (read))) (set-car! datum a) ^(procedure? (car datum)))",
        "boolean",
    );
    quick("^(car (apply cons (map id (list a a))))", "a");
    quick("^(procedure? (car (read)))", "false");
}

#[test]
fn closures_survive_the_merging_of_their_containers() {
    let others = "(id (cons 0 0)) ".repeat(100);
    quick(&format!("(id (cons a 0)) {others} ^(car (id 0))"), "a 0");
    quick(
        &format!("(define p (cons a 0)) (id p) {others} (set-car! (id 0) b) ^(car p)"),
        "a b",
    );
    let apart = format!(
        "(define (other x) x) (other (cons b 0)) {}",
        others.replace("id", "other")
    );
    quick(
        &format!("(id (cons a 0)) {others} {apart} ^(car (id 0))"),
        "a 0",
    );
    quick(
        &format!(
            "(define p (cons a 0)) (id p) {others} {apart} (set-car! (if (read) (id 0) (other 0)) b) ^(car p)"
        ),
        "a b",
    );
    quick(
        &format!("(define p (cons a 0)) (id p) (id (cons b 0)) {others} ^(car p)"),
        "a",
    );
}

#[test]
fn standard_procedures_are_analysed_for_each_call() {
    quick(
        "(map id (list 1)) (map (lambda (_) b) '(1)) ^(car (map (lambda (_) a) '(1)))",
        "a",
    );
    quick(
        "(call/cc (lambda (k) (k b))) ^(call/cc (lambda (k) (k a)))",
        "a",
    );
    quick(
        "(guard (e (#t e)) (raise b)) (guard (e ((procedure? e) ^e)) (raise a))",
        "a",
    );
}

#[test]
fn every_operand_may_be_the_first() {
    quick("(list (raise 1) (id a)) ^(id b)", "a b");
    full("(let ((x a)) (list (set! x b) (begin (a) ^x)))", "a b");
    full("(let ((x a)) (list ^x (set! x b)))", "a b");
}

#[test]
fn several_values_are_cut_to_the_first() {
    quick("(let ((x (values a b))) ^x)", "a");
    quick(
        "(call-with-values (lambda () (apply values (list a b))) (lambda (x y) ^y))",
        "b",
    );
}

#[test]
fn what_escapes_may_be_called_and_changed() {
    quick(
        "(define p (list a)) ((car (list mystery)) p) ^(car p)",
        "a unknown",
    );
    quick(
        "(define (f x) ^x) (f 1) ((car (list mystery)) (vector f))",
        "unknown",
    );
    quick(
        "(define x a) (eval '(set! x 1) (interaction-environment)) ^x",
        "a unknown",
    );
    quick(
        "(define (f x) ^x) (f 1) (eval (read) (interaction-environment))",
        "unknown",
    );
    quick(
        "(define x a) (eval '(set! x 1) (scheme-report-environment 5)) ^x",
        "a",
    );
}

#[test]
fn an_unspecified_value_decides_no_test() {
    quick("^(not (for-each a '()))", "boolean");
    quick("^(pair? (vector-ref (make-vector 1) 0))", "boolean");
}

#[test]
fn only_the_outermost_uncalled_procedure_gets_unknown_arguments() {
    quick("(define (inner x) ^x) (define (outer y) (inner 1))", "1");
    quick(
        "(define (inner x) x) (define (outer y) (inner ^y))",
        "unknown",
    );
    full(
        "(define (inner x) ^x) (inner 1) (define outer (let ((n 2)) (lambda () (inner n))))",
        "1 2",
    );
}

#[test]
fn unreached_code_answers_and_changes_nothing() {
    quick("(if #f ^(car (list b)) 0)", "b");
    quick("(if #f (id b) 0) ^(id a)", "a");
}

#[test]
fn a_test_narrows_until_the_variable_can_be_assigned() {
    quick("(let ((x (if (read) a 1))) (if (procedure? x) ^x 0))", "a");
    quick("(let ((x (read))) (case x ((p q) ^x)))", "'p 'q");
    quick("(let ((x (read))) (if (eq? x 'p) 0 ^(eqv? 'p x)))", "false");
    quick("(let ((x 1)) (set! x a) (if (procedure? x) (^x) 0))", "a");
    quick(
        "(let ((x a)) (define (f) (set! x 1)) (when (procedure? x) (f) ^x))",
        "a 1",
    );
    quick(
        "(let ((x a)) (when (procedure? x) (list ^x (set! x 1))))",
        "a 1",
    );
    quick(
        "(let* ((x a) (f (and (procedure? x) (lambda () ^x)))) (set! x 1) (f))",
        "a 1",
    );
}

#[test]
fn contexts_keep_callers_apart() {
    quick("(id b) ^(id a)", "a b");
    full("(id b) ^(id a)", "a");
    full("(define (box x) (lambda () x)) (box b) ^((box a))", "a");
    full(
        "(define (self m) (case m ((x) a) ((y) b) (else (self 'y)))) (self 'x) ^(self 'z)",
        "b",
    );
}

#[test]
fn an_assignment_erases_only_what_it_is_sure_to() {
    full("(let ((x a)) (set! x b) ^x)", "b");
    full("(let ((x a)) (if (read) (set! x b)) ^x)", "a b");
    full("(let ((p (list a))) (set-car! p b) (^(car p)))", "b");
    full(
        "(let ((x a)) (call/cc id) (let ((y ^x)) (set! x b) y))",
        "a b",
    );
    full(
        "(define (f g) (let ((x a)) (g (lambda () (set! x a))) (set! x b) ^x))",
        "b",
    );
    full(
        "(define (f g) (let ((x a)) (g (lambda () (set! x a))) (set! x b) (g) ^x))",
        "a b",
    );
    full("(define x a) (set! x b) (call/cc (lambda (k) (^x)))", "b");
}

#[test]
fn a_large_program_gains_too() {
    let chain: String = (0..1500)
        .map(|n| {
            format!(
                "(define (f{n} x) (if (pair? x) (f{} (cdr x)) (list x)))",
                n + 1
            )
        })
        .collect();
    let large = format!("{chain} (define (f1500 x) x) (f0 (read))");
    full(&format!("{large} (id b) ^(id a)"), "a");
    full(
        &format!("{large} (define (g) (let ((x a)) (f0 (read)) (set! x b) (f0 (read)) ^x)) (g)"),
        "b",
    );
}

#[test]
fn each_policy_has_its_own_reach() {
    let study = |policy, store| Precision::Study(Study { policy, store });
    let wrapped = "(define (wrap x) (let ((y (id x))) y)) (wrap b) (let ((r (wrap a))) ^r)";
    check(study(Policy::KCfa(1), Store::Global), wrapped, "a b");
    check(study(Policy::KCfa(2), Store::Global), wrapped, "a");
    check(study(Policy::MCfa(2), Store::Global), wrapped, "a");
    check(
        study(Policy::ZeroCfa, Store::PerState { collect: false }),
        wrapped,
        "a b",
    );
    check(
        study(Policy::ZeroCfa, Store::PerState { collect: true }),
        wrapped,
        "a",
    );
    check(
        study(Policy::Constants, Store::Global),
        "(id 'x) ^(id 'y)",
        "'y",
    );
}

#[test]
fn unrelated_code_does_not_widen_a_set() {
    let unrelated: String = (0..3000)
        .map(|n| format!("(define (other{n} x) (if (pair? x) (list 'tag{n} (car x) {n}) x))"))
        .collect();
    let colours = "(define (colour n) (case n ((0) 'red) ((1) 'green) (else 'blue)))";
    for others in ["", &unrelated] {
        let text = format!("{others} {colours} ^(colour (read))");
        let (_, expansion, expr) = marked(&text);
        for precision in [Precision::Quick, Precision::Full] {
            let shown = show(
                &expansion.program,
                analyse(&expansion, precision).value(expr),
            );
            let mut words: Vec<&str> = shown.split(' ').collect();
            words.sort_unstable();
            assert_eq!(words, ["'blue", "'green", "'red"]);
        }
    }
}
