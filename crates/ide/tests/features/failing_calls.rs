use expect_test::expect;

use crate::fixture::{reports, table};

#[test]
fn wrong_arity() {
    table(
        reports,
        expect![[r#"
            (define (f x) x) (f 1 2)
                «(f 1 2)» wrong-arity: `(f x)` takes 1 argument, but this call gives 2
            (define (run g) (g 1 2)) (run (lambda (x) x))
                «(g 1 2)» wrong-arity: `g` is `(lambda (x) …)`, which takes 1 argument, but this call gives 2
            (define (run g) (g)) (run (if (read) car (lambda (a b . c) a)))
                «(g)» wrong-arity: the procedures that `g` can be take 1 or at least 2 arguments, but this call gives 0
            (define f (case-lambda ((a) 1) ((a b c) 2))) (f 1 2)
                «(f 1 2)» wrong-arity: `f` takes 1 or 3 arguments, but this call gives 2
            (with-exception-handler list (lambda (x) 1))
                «(with-exception-handler list (lambda (x) 1))» wrong-arity: `(lambda (x) …)` takes 1 argument, but `with-exception-handler` gives it 0
            (substring "a")
                «(substring "a")» wrong-arity: `(substring string start [end])` takes 2 or 3 arguments, but this call gives 1
            (define (f x) (map x)) (f car)
                «(map x)» wrong-arity: `(map proc list1 list2 ...)` takes at least 2 arguments, but this call gives 1
            (for-each (lambda (a b) a) '(1 2))
                «(for-each (lambda (a b) a) '(1 2))» wrong-arity: `(lambda (a b) …)` takes 2 arguments, but `for-each` gives it 1
            (define-record-type point (make-point x y) point? (x px) (y py)) (make-point 1)
                «(make-point 1)» wrong-arity: `(make-point x y)` takes 2 arguments, but this call gives 1
        "#]],
    );
}

#[test]
fn wrong_type_and_not_a_procedure() {
    table(
        reports,
        expect![[r#"
            (define (run job) (job)) (run "text")
                «(job)» not-a-procedure: `job` is always "text", which is not a procedure
            (define (f x) (car x)) (f 42)
                «(car x)» wrong-type: `car` needs a pair, but `x` is always 42
            (vector-ref (vector 1) 'first)
                «(vector-ref (vector 1) 'first)» wrong-type: `vector-ref` needs an integer as argument 2, but `'first` is a symbol
            (car '())
                «(car '())» wrong-type: `car` needs a pair, but this is '()
            (define (f x) (x)) (f (read))
                «(x)» not-a-procedure: `x` is always a datum or an eof object, which is not a procedure
            (map car '(1 2))
                «(map car '(1 2))» wrong-type: `car` needs a pair, but each element of `'(1 2)` is an integer
            (vector-ref '(1 2) 0)
                «(vector-ref '(1 2) 0)» wrong-type: `vector-ref` needs a vector as argument 1, but `'(1 2)` is a list
            (define (f x) (when (and (number? x) (> x 0)) (string-length x)))
                «(string-length x)» wrong-type: `string-length` needs a string, but `x` is always a number here
            (define (f x) (if (not (pair? x)) (car x) 0)) (f (read))
                «(car x)» wrong-type: `car` needs a pair, but `x` is always of another type here
            (define (f x) (cond ((eq? x 1) 1) ((string? x) (car x))))
                «(car x)» wrong-type: `car` needs a pair, but `x` is always a string here
            (map 1 '(1))
                «(map 1 '(1))» wrong-type: `map` needs a procedure as argument 1, but `1` is an integer
            (apply + 1 2)
                «(apply + 1 2)» wrong-type: `apply` needs a list as argument 3, but `2` is an integer
            (define (f x) (if (null? x) (car x) 0))
                «(car x)» wrong-type: `car` needs a pair, but `x` is always '() here
            (define-record-type point (make-point x) point? (x point-x)) (point-x 1)
                «(point-x 1)» wrong-type: `point-x` needs a record point, but `1` is an integer
            (define-record-type a (make-a x) a? (x a-x)) (define-record-type b (make-b) b?) (a-x (make-b))
                «(a-x (make-b))» wrong-type: `a-x` needs a record a, but `(make-b)` is always a record b
        "#]],
    );
}

#[test]
fn once_at_the_cause() {
    table(
        reports,
        expect![[r#"
            (define (f x) (display (car x)) (cdr x)) (f 1)
                «(car x)» wrong-type: `car` needs a pair, but `x` is always 1
            (car (string-length 1))
                «(string-length 1)» wrong-type: `string-length` needs a string, but `1` is an integer
            (define (f x) (if (read) (car x) (cdr x))) (f 1)
                «(car x)» wrong-type: `car` needs a pair, but `x` is always 1
                «(cdr x)» wrong-type: `cdr` needs a pair, but `x` is always 1
        "#]],
    );
}

#[test]
fn silent_unless_certain() {
    table(
        reports,
        expect![[r#"
            (define (f x) (car x)) (f (if (read) 1 '(1)))
                nothing
            (define (run g) (g 1)) (run (if (read) abs cons))
                nothing
            (define (f x) (if (eq? x 1) 0 (car x))) (f 1)
                nothing
            (define (atom? x) (not (pair? x))) (define (f x) (if (atom? x) 0 (car x))) (atom? (read)) (f 1)
                nothing
            (map car (if (read) '() '(1)))
                nothing
            (car (vector-fill! (vector) 0))
                nothing
            (define (f x) (if (integer? x) x (car x))) (f (* 2.0 (read)))
                nothing
            (define (f x) (if (list? x) x (vector-ref x 0))) (f (list 1))
                nothing
            (for-each (lambda (a b) a) '())
                nothing
            (import (rnrs)) (define-record-type a (fields x)) (define-record-type b (parent a)) (a-x (make-b 1))
                nothing
            (define-syntax m (syntax-rules () ((_ v e) (if (read) (let ((v 1)) e) (let ((v '(1))) e))))) (m x (car x))
                nothing
        "#]],
    );
}

#[test]
fn silent_where_provoked() {
    table(
        reports,
        expect![[r#"
            (guard (e (#t 'caught)) (car 1))
                nothing
            (call/cc (lambda (k) (with-exception-handler k (lambda () (car 1)))))
                nothing
            (define (raises thunk) (guard (e (#t #t)) (thunk) #f)) (define (f x) (car x)) (raises (lambda () (f 1)))
                nothing
            (define-syntax fails (syntax-rules () ((_ e) (guard (c (#t #t)) e #f)))) (fails ((lambda (x) x)))
                nothing
            (define (bad) (car 1)) (test-error (bad))
                nothing
            (use-modules) (catch #t (lambda () (car 1)) list) (false-if-exception (cdr 1))
                nothing
            (import (scheme base)) (guard (e (#t 'caught)) (undefined))
                nothing
        "#]],
    );
}

#[test]
fn a_handler_is_no_excuse_for_itself() {
    table(
        reports,
        expect![[r#"
            (guard (e (#t (car 1))) (raise 0))
                nothing
        "#]],
    );
}

#[test]
fn a_callee_among_several_is_not_blamed_for_the_arguments_of_all() {
    table(
        reports,
        expect![[r#"
            (define (f x) (car x)) (define (g x) x) ((if (read) f g) 1)
                nothing
            (define (h x) (car x)) (define (f x) (h x)) (apply (if (read) f -) '(1))
                nothing
            (define (f x) (car (string-length x))) (define (g x) x) ((if (read) f g) "a")
                «(car (string-length x))» wrong-type: `car` needs a pair, but `(string-length x)` is always an integer
            (define (h x) (car x)) (define (f x) (h 2)) (define (g x) x) ((if (read) f g) 1)
                «(car x)» wrong-type: `car` needs a pair, but `x` is always 2
            (define (f op x) (if (equal? op "-") (- x) (car x))) (f "-" 1)
                nothing
            (define (f op x) (if (equal? op "-") (cdr x) (car x))) (f "-" 1)
                «(cdr x)» wrong-type: `cdr` needs a pair, but `x` is always 1
                «(car x)» wrong-type: `car` needs a pair, but `x` is always 1
            (define (f x) (if (read) (- x) (car x))) (f 1)
                «(car x)» wrong-type: `car` needs a pair, but `x` is always 1
            (define (f x) (car x)) (for-each f '(1))
                «(car x)» wrong-type: `car` needs a pair, but `x` is always 1
        "#]],
    );
}

#[test]
fn an_assigned_variable_is_not_blamed_for_the_values_of_another_time() {
    table(
        reports,
        expect![[r#"
            (define (f . o) (set! o (if (null? o) #f (car o))) (mystery) (or (not o) (< 1 o))) (f)
                nothing
            (define (f o) (set! o 'none) (if (read) (car o) 0)) (f 1)
                «(car o)» wrong-type: `car` needs a pair, but `o` is always 1 or 'none
        "#]],
    );
}
