//! The standard forms, by what they compute and by how they are refused.

use ir::{Arena, Datum, Symbol};
use machine::concrete::{Access, Concrete, Outcome, Value};
use schemeflow_expand::{Environment, Options, Session};

use crate::support::{Files, gives, reports};

#[test]
fn conditionals() {
    gives(
        "(list (and) (or) (and 1 2) (or #f 3) (when #t 1 2) (unless #f 4))",
        "(#t #f 2 3 2 4)",
    );
    gives("(cond (#f 1) ((assv 2 '((2 . b))) => cdr) (else 3))", "b");
    gives("(cond ((memv 2 '(1 2))))", "(2)");
    gives("(cond ((values 1 2) < => list))", "(1 2)");
    gives(
        "(case (* 2 3) ((2 3) 'prime) ((4 6) 'composite))",
        "composite",
    );
    gives("(case 'z ((a) 1) (else => list))", "(z)");
    gives("(case 1 ((0) 'a) (else 'b) ((1) 'c))", "b");
    gives(
        "(import (scheme base) (srfi 2)) (and-let* ((x 1) ((odd? x)) (y (+ x 1))) (list x y))",
        "(1 2)",
    );
}

#[test]
fn binding_forms() {
    gives(
        "(let ((x 1)) (let ((x 2) (y x)) (let* ((z x) (x (+ z y))) (list x y z))))",
        "(3 1 2)",
    );
    gives("(let* ((x 1) (f (lambda () x)) (x 2)) (f))", "1");
    gives(
        "(letrec ((even? (lambda (n) (or (= n 0) (odd? (- n 1))))) (odd? (lambda (n) (not (even? n))))) (even? 0))",
        "#t",
    );
    gives(
        "(define (loop) 5) (let loop ((n (loop)) (sum 0)) (if (= n 0) sum (loop (- n 1) (+ sum n))))",
        "15",
    );
    gives(
        "(do ((i 0 (+ i 1)) (v (vector 0 0))) ((= i 2) v) (vector-set! v i (+ i 1)))",
        "#(1 2)",
    );
    gives(
        "(let ((a 1)) (let-values (((a . b) (values 2 3)) ((c) a)) (list a b c)))",
        "(2 (3) 1)",
    );
    gives("(let*-values (((a) 1) ((b) (+ a 1))) b)", "2");
    gives(
        "(define (f) (define-values (a . b) (values 1 2)) (define (g) b) (cons a (g))) (f)",
        "(1 2)",
    );
    gives(
        "(define f (case-lambda ((a) 'one) ((a . b) b))) (list (f 1) (f 1 2))",
        "(one (2))",
    );
}

#[test]
fn dynamic_forms() {
    gives(
        "(define p (make-parameter 1 -)) (list (parameterize ((p 2)) (p)) (p))",
        "(-2 -1)",
    );
    gives(
        "(guard (e ((symbol? e) e)) (guard (e ((number? e) 'inner)) (raise 'outer)))",
        "outer",
    );
    gives(
        "(define n 0) (define p (delay (begin (set! n (+ n 1)) n))) (force p) (force (delay-force p))",
        "1",
    );
    gives(
        "(define x 1) (define (f) x) (list (fluid-let ((x 2)) (f)) x)",
        "(2 1)",
    );
}

#[test]
fn quotation() {
    gives(
        "`(1 ,(+ 1 1) ,@(list 3 4) #(a ,@'(b)) . ,(+ 2 3))",
        "(1 2 3 4 #(a b) . 5)",
    );
    gives("(equal? `(a `(b ,(c ,(+ 1 2)))) '(a `(b ,(c 3))))", "#t");
    gives("(let ((unquote 1)) (length (car `(,x))))", "2");
    gives("(let ((x '#0=(a b . #0#))) (eq? x (cddr x)))", "#t");
    gives("(let ((x '(#0=(a) #0#))) (eq? (car x) (cadr x)))", "#t");
}

#[test]
fn records() {
    let point = "(define-record-type point (make-point y x) point? (x point-x set-x!) (y point-y))";
    gives(
        &format!(
            "{point} (define p (make-point 1 2)) (set-x! p 3) (list (point-x p) (point-y p) (point? 1))"
        ),
        "(3 1 #f)",
    );
    gives(
        "(define (f) (define-record-type box (box v) box? (v unbox)) (unbox (box 1))) (f)",
        "1",
    );
}

#[test]
fn keywords_can_be_shadowed() {
    gives(
        "(let ((if list) (else #f)) (cond (else 1) (#t (if 1 2 3))))",
        "(1 2 3)",
    );
    gives("(define (when x) (- x)) (when 1)", "-1");
    gives(
        "(define (f) (assert 1)) (define (assert x) 'mine) (f)",
        "mine",
    );
}

#[test]
fn a_top_level_name_has_its_meanings_in_turn() {
    gives(
        "(define old car) (define (car x) 'new) (list (old '(1)) (car '(1)))",
        "(1 new)",
    );
    gives(
        "(define (f) (abs -1)) (define early (f)) (define (abs x) 'new) (list early (f))",
        "(1 new)",
    );
    gives(
        "(define (f) (abs -1)) (define early (f)) (set! abs list) (list early (f))",
        "(1 (-1))",
    );
    gives(
        "(define-syntax m (syntax-rules () ((_) 1))) (define (f) (m)) (define-syntax m (syntax-rules () ((_) 2))) (list (f) (m))",
        "(1 2)",
    );
}

#[test]
fn a_redefinition_with_no_earlier_use_is_the_only_value() {
    let is_assigned = |text| {
        let program = Files::one(text).expand().program;
        program
            .variables
            .iter()
            .any(|(_, variable)| variable.name.as_str() == "abs" && variable.assigned)
    };
    assert!(!is_assigned(
        "(define (f) (abs 1)) (display 1) (define (abs x) (abs x)) (f)"
    ));
    assert!(is_assigned(
        "(define (f) (abs 1)) (define (g) (f)) (g) (define (abs x) x)"
    ));
}

#[test]
fn malformed_forms_are_named() {
    reports(
        "(if)",
        &["Syntax at (if): malformed `if`: expected `(if test consequent [alternative])`"],
    );
    reports(
        "(import (scheme base)) (let ((x)) x)",
        &["Syntax at (x): malformed `let`: a binding is written `(name expression)`"],
    );
    reports(
        "(lambda (x x) x)",
        &["Syntax at x: malformed `lambda`: `x` is bound twice"],
    );
    reports(
        "(define (f))",
        &["Syntax at (define (f)): malformed `define`: the body is missing"],
    );
    reports(
        "(import (scheme base)) (list if)",
        &["Syntax at if: `if` is syntax, and has no value"],
    );
    reports(
        "(car . 1)",
        &["Syntax at (car . 1): a call cannot have a dot"],
    );
}

#[test]
fn unbound_names_are_reported_only_where_all_is_known() {
    reports(
        "(import (scheme base)) (define (f) (g x))",
        &["UnboundVariable at g: `g` is not defined or imported"],
    );
    reports("(define (f) (g))", &[]);
    reports(
        "(import (scheme base) (a)) (g)",
        &["UnresolvedImport at (a): (a) was not found"],
    );
    reports(
        "(import (scheme base) (only (a) f)) (f) (g)",
        &[
            "UnresolvedImport at (a): (a) was not found",
            "UnboundVariable at g: `g` is not defined or imported",
        ],
    );
    reports(
        "(import (scheme base)) (cond-expand (chicken (define (f) (g))) (else)) (f)",
        &[],
    );
}

#[test]
fn a_session_evaluates_data() {
    let files = Files::one("(define x 41) (define (later) y)");
    let mut session = Session::new(&files.sources[0], &files, Options::default());
    let (mut data, mut machine) = (Arena::default(), Concrete::new(Access::Sealed));
    let mut list = |words: &[&str]| {
        let items = words
            .iter()
            .map(|word| data.push(Datum::Symbol(Symbol::new(word))))
            .collect();
        let tail = data.push(Datum::Null);
        data.push(Datum::List { items, tail })
    };
    let [definition, call, base, wrong] = [
        &["define", "y", "x"][..],
        &["later"],
        &["scheme", "base"],
        &["if"],
    ]
    .map(&mut list);
    let mut run = |form, environment| {
        let expr = session.eval(&data, form, environment)?;
        machine.run_program(session.program(), &mut ());
        machine.evaluate(expr);
        Ok::<_, String>(machine.run(session.program()))
    };
    run(definition, Environment::Interaction).unwrap();
    assert_eq!(
        run(call, Environment::Interaction),
        Ok(Outcome::Done(Value::Fixnum(41)))
    );
    assert!(matches!(
        run(call, Environment::Imports(std::slice::from_ref(&base))),
        Ok(Outcome::Raised { .. })
    ));
    assert!(
        run(wrong, Environment::Interaction)
            .is_err_and(|message| message.contains("malformed `if`"))
    );
}
