//! Macros that run on the machine.

use crate::support::{Files, gives, mentioned, names};

#[track_caller]
fn in_r6rs(text: &str, expected: &str) {
    gives(&format!("(import (rnrs)) {text}"), expected);
}

#[test]
fn syntax_case_is_hygienic() {
    in_r6rs(
        "(define-syntax swap! (lambda (x) (syntax-case x ()
           ((_ a b) (identifier? #'a) #'(let ((t a)) (set! a b) (set! b t))))))
         (let ((t 1) (u 2)) (swap! t u) (list t u))",
        "(2 1)",
    );
}

#[test]
fn syntax_can_be_computed() {
    in_r6rs(
        "(define-syntax m (lambda (x) (syntax-case x ()
           ((k e ...) (with-syntax ((it (datum->syntax #'k 'it)) ((t ...) (generate-temporaries #'(e ...))))
              #`(let ((it #,(length #'(e ...)))) (let ((t e) ...) (list #,@(reverse #'(t ...))))))))))
         (m 'a it)",
        "(2 a)",
    );
}

#[test]
fn transformers_use_helpers() {
    gives(
        "(use-modules (ice-9 match))
         (define base 10)
         (define (twice x) #`(list #,x #,x #,base))
         (define-syntax m (lambda (x) (syntax-case x () ((_ name e) #`(define name #,(twice #'e))))))
         (m y 1) y",
        "(1 1 10)",
    );
}

#[test]
fn a_library_is_set_up_for_its_transformers() {
    let library =
        "(define-module (m) #:export (look-up)) (define table (list '(a . 1))) (set-cdr! (car table) 2)
                   (define-macro (look-up key) (cdr (assq key table)))";
    assert_eq!(
        Files::new(&[("main", "(use-modules (m)) (look-up a)"), ("m", library)]).value(),
        "2"
    );
}

#[test]
fn a_standard_keyword_that_cannot_be_run_is_read_as_itself_and_as_unknown() {
    let expansion =
        Files::one("(define-syntax let (native-let)) (define (f a) (let ((b a)) b))").expand();
    assert_eq!(mentioned(&expansion), "a");
    assert!(
        expansion
            .program
            .variables
            .iter()
            .any(|(_, variable)| variable.name.as_str() == "b")
    );
}

#[test]
fn identifiers_can_be_macros() {
    in_r6rs(
        "(define-syntax first (identifier-syntax car)) (list (first '(1)) (map first '((2))))",
        "(1 (2))",
    );
    in_r6rs(
        "(define v (vector 1))
         (define-syntax x (identifier-syntax (_ (vector-ref v 0)) ((set! _ e) (vector-set! v 0 e))))
         (set! x (+ x 1)) v",
        "#(2)",
    );
    in_r6rs(
        "(define-syntax x (make-variable-transformer (lambda (form) (syntax-case form (set!) ((set! _ e) #''assigned) (_ #''read)))))
         (list x (set! x 1))",
        "(read assigned)",
    );
}

#[test]
fn syntax_parameters() {
    gives(
        "(define-syntax-parameter it (syntax-rules () ((_) 'outside)))
         (define-syntax-rule (use-it) (it))
         (list (syntax-parameterize ((it (syntax-rules () ((_) 'inside)))) (use-it)) (use-it))",
        "(inside outside)",
    );
}

#[test]
fn transformers_on_plain_data() {
    let try_it = "(let ((t 5) (if list)) (either #f t))";
    for transformer in [
        "(er-macro-transformer (lambda (f r c) `(,(r 'let) ((,(r 't) ,(cadr f))) (,(r 'if) ,(r 't) ,(r 't) ,(caddr f)))))",
        "(ir-macro-transformer (lambda (f i c) `(let ((t ,(cadr f))) (if t t ,(caddr f)))))",
        "(sc-macro-transformer (lambda (f e) `(let ((t ,(close-syntax (cadr f) e))) (if t t ,(close-syntax (caddr f) e)))))",
        "(rsc-macro-transformer (lambda (f e) (list (close-syntax 'or e) (cadr f) (caddr f))))",
    ] {
        gives(
            &format!("(define-syntax either {transformer}) {try_it}"),
            "5",
        );
    }
    gives(
        "(define-macro (with-it v . body) `(let ((it ,v)) ,@body)) (with-it 2 (* it it))",
        "4",
    );
    gives(
        "(defmacro twice (e) (let ((t (gensym))) `(let ((,t ,e)) (+ ,t ,t)))) (twice 2)",
        "4",
    );
}

#[test]
fn plain_data_keeps_the_places_of_the_users_text() {
    let files = Files::one(
        "(define-macro (call f . xs) `(,f ,@xs)) (define (g x) x) (call g (lambda () 1))",
    );
    let expansion = files.expand();
    let written = expansion
        .program
        .origins
        .iter()
        .filter(|(_, origin)| origin.written)
        .map(|(_, origin)| files.text(origin.span));
    let written: Vec<_> = written.collect();
    assert!(
        written.contains(&"g") && written.contains(&"(lambda () 1)"),
        "{written:?}"
    );
}

#[test]
fn one_that_reads_what_a_script_may_have_changed_is_unknown() {
    let definitions = "(define table '()) (define (add! x) (set! table (cons x table)))
                       (define-macro (filled?) (pair? table))";
    let unexpanded = |rest: &str| {
        let coverage = Files::one(&format!("{definitions} {rest}"))
            .expand()
            .coverage;
        coverage.forms - coverage.expanded
    };
    assert_eq!(unexpanded("(add! 1) (display (filled?))"), 1);
    assert_eq!(unexpanded("(display 1) (display (filled?))"), 0);
}

#[test]
fn one_that_fails_leaves_unknown_code_and_says_why() {
    for transformer in ["(car 1)", "(open-input-file \"x\")", "(unheard-of)", "car"] {
        let text = format!("(define-macro (m x) {transformer}) (define (f a b) (m a)) (f 1 2)");
        let expansion = Files::one(&text).expand();
        assert_eq!(mentioned(&expansion), "a", "{text}");
        let [problem] = &expansion.problems[..] else {
            panic!("{text}: {:?}", expansion.problems);
        };
        assert_eq!(problem.kind, schemeflow_expand::ProblemKind::Limit);
        assert!(
            problem
                .message
                .starts_with("the macro `m` could not be expanded")
        );
        assert_eq!(expansion.coverage.forms - expansion.coverage.expanded, 1);
    }
}

#[test]
fn a_helper_has_callers_that_the_analysis_does_not_see() {
    let expansion = Files::one(
        "(define (pick x) (if x 1 2)) (define-macro (m) (pick #f)) (list (m) (pick #t))",
    )
    .expand();
    assert_eq!(
        names(&expansion, expansion.program.exported.clone()),
        "pick"
    );
}

#[test]
fn a_constant_is_syntax_unless_the_transformer_put_it_in() {
    in_r6rs(
        "(define-syntax inner (lambda (x) (syntax-case x () ((_ a) (if #'a 1 0)))))
         (define-syntax outer (lambda (x) #`(inner #,#f)))
         (define-syntax m (lambda (x)
           #`(list #,(if #'#f 1 0) (outer)
                   #,(with-syntax ((v (datum->syntax #'m #f))) (if #'v 1 0))
                   #,(with-syntax ((v #f)) (if #'v 1 0))
                   #,(syntax-case (list 1 #f) () ((_ b) (if #'b 1 0))))))
         (m)",
        "(1 1 1 0 0)",
    );
}

#[test]
fn the_first_clause_whose_pattern_and_fender_hold_is_taken() {
    in_r6rs(
        "(define-syntax m (lambda (x) (syntax-case x (to)
           ((_) #''none)
           ((_ to) #''literal)
           ((_ a) (identifier? #'a) #''(name a))
           ((_ (a b)) #''(two b a))
           ((_ (a ...)) (> (length #'(a ...)) 2) #''(many a ...))
           ((_ a) (string? (syntax->datum #'a)) #''(text a))
           ((_ a) #''(other a))
           ((_ a . b) #''b))))
         (list (m) (m to) (m x) (m (1 2)) (m (1 2 3)) (m \"s\") (m (1)) (m 1 2))",
        "(none literal (name x) (two 2 1) (many 1 2 3) (text \"s\") (other (1)) (2))",
    );
}

#[test]
fn small_helpers_of_a_library_keep_their_meaning() {
    let helpers = "(library (helpers) (export m) (import (rnrs))
          (define (same? x) (eq? x x))
          (define (second x) (car (cdr x)))
          (define (swapped a b) (list b a))
          (define (changing) 'old)
          (define (change!) (set! changing (lambda () 'new)))
          (define (answers)
            (change!)
            (let ((a 1) (b 2))
              (list (same? (list a)) (second (swapped b (second (swapped a b)))) (changing))))
          (define-syntax m (lambda (x) (syntax-case x ()
            ((k) #`(quote #,(datum->syntax #'k (answers))))))))";
    let main = "(import (rnrs) (helpers)) (m)";
    let files = Files::new(&[("main", main), ("helpers", helpers)]);
    assert_eq!(files.value(), "(#t 2 new)");
}

#[test]
fn a_nongenerative_record_type_is_one_for_each_definition() {
    in_r6rs(
        "(define-syntax m (lambda (x)
           (define (one) (define-record-type t (nongenerative)) (cons make-t t?))
           (define (other) (define-record-type t (nongenerative)) (cons make-t t?))
           (define (named) (define-record-type t (nongenerative t-1)) (cons make-t t?))
           (define (accepts? maker tester) ((cdr (tester)) ((car (maker)))))
           #`(list #,(accepts? one one) #,(accepts? one other) #,(accepts? named named))))
         (m)",
        "(#t #f #t)",
    );
}

#[test]
fn what_a_transformer_stores_outlasts_its_use() {
    in_r6rs(
        "(define-syntax m (let ((seen (vector '()))) (lambda (x) (syntax-case x ()
           ((k) #`(quote #,(datum->syntax #'k (append '(literal) (vector-ref seen 0)))))
           ((_ a) (begin
             (vector-set! seen 0 (cons (string-append (syntax->datum #'a) \"!\") (vector-ref seen 0)))
             #'a))))))
         (list (m) (m) (m \"a\") (m) (m \"b\") (m))",
        "((literal) (literal) \"a\" (literal \"a!\") \"b\" (literal \"b!\" \"a!\"))",
    );
}

#[test]
fn a_helper_may_be_defined_again_only_in_the_same_words() {
    let unexpanded = |second: &str| {
        let text = format!(
            "(use-modules (ice-9 match))
             (eval-when (expand) (define (helper) 1))
             (define-macro (m) (helper))
             (eval-when (expand) {second})
             (m)"
        );
        Files::one(&text).problems().len()
    };
    assert_eq!(unexpanded("(define (helper)\n 1) ; again\n"), 0);
    assert_eq!(unexpanded("(define (helper) 2)"), 1);
}
