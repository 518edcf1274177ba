//! Chez Scheme's means of computing while a program is expanded. The values are those that it gives.

use crate::support::{Files, gives};

/// `(look id)` and `(look id key)` quote what the second stage of a transformer is told.
const LOOK: &str = "(define-syntax look (lambda (x) (lambda (lookup) (syntax-case x ()
    ((_ id ...) #`'#,(datum->syntax #'look (apply lookup #'(id ...))))))))";

#[track_caller]
fn in_chez(text: &str, expected: &str) {
    gives(&format!("(import (chezscheme)) {text}"), expected);
}

#[test]
fn a_transformer_can_look_up_compile_time_values() {
    let text = "(define-syntax five (make-compile-time-value (+ 2 3)))
         (define-syntax plain (lambda (x) 1))
         (list (look five) (look plain) (look car) (look if)
               (let ((five 1)) (look five))
               (let-syntax ((five (make-compile-time-value 'inner))) (look five)))";
    in_chez(&format!("{LOOK} {text}"), "(5 #f #f #f #f inner)");
}

#[test]
fn a_property_belongs_to_a_binding_and_has_a_scope() {
    let text = "(define colour) (define size) (define x 1) (define y 2)
         (define-property x colour 'red)
         (module (z) (define z 3) (define-property z size 9))
         (list (look x colour) (look x size) (look y colour) (look z size)
               (let ((x 2)) (look x colour))
               (let () (define-property x colour 'blue) (look x colour))
               (look x colour))";
    in_chez(&format!("{LOOK} {text}"), "(red #f #f 9 #f blue red)");
}

#[test]
fn records_and_their_types_can_be_embedded_in_syntax() {
    in_chez(
        "(library (shapes) (export define-shape sides)
           (import (chezscheme))
           (meta define-record-type shape (fields name (mutable sides)))
           (define-syntax define-shape (lambda (x) (syntax-case x ()
             ((_ name n) (let ((made (make-shape #'name (datum n))))
               #`(define-syntax name (make-compile-time-value (list '#,made '(#,made)))))))))
           (define-syntax sides (lambda (x) (lambda (lookup) (syntax-case x ()
             ((_ name) (let ((found (lookup #'name)))
               #`(list '#,(shape-name (car found)) #,(shape-sides (car found))
                       #,(eq? (car found) (caadr found))))))))))
         (import (shapes))
         (define-shape square 4)
         (sides square)",
        "(square 4 #t)",
    );
}

#[test]
fn transformers_have_the_procedural_records() {
    in_chez(
        "(meta define-record-type base (fields a) (protocol (lambda (new) (lambda () (new 1)))))
         (define-syntax m (lambda (x)
           (let* ((type (make-record-type-descriptor
                          'child (record-type-descriptor base) #f #f #f '#((mutable b))))
                  (descriptor (make-record-constructor-descriptor
                                type (record-constructor-descriptor base)
                                (lambda (parent) (lambda (b) ((parent) (* 2 b))))))
                  (made ((record-constructor descriptor) 5)))
             #`(list #,(base-a made) #,((record-accessor type 0) made) #,(base? made)
                     #,((record-predicate type) (make-base)) #,(eq? type (record-rtd made))))))
         (m)",
        "(1 10 #t #f #t)",
    );
}

#[test]
fn meta_cond_runs_its_tests() {
    in_chez(
        "(meta define (big? n) (> n 10))
         (meta-cond ((big? 1) (define x 'one)) ((big? 11) (define x 'eleven)) (else (define x 'none)))
         (define-syntax m (meta-cond ((big? 1) (identifier-syntax 1)) (else (identifier-syntax 2))))
         (list x m (meta-cond ((big? 99) 'yes) (else 'no)))",
        "(eleven 2 yes)",
    );
}

#[test]
fn a_primitive_is_the_systems_whatever_its_name_means() {
    in_chez(
        "(define-syntax first (identifier-syntax ($primitive 3 car)))
         (let ((car cdr) (pair '(1 . 2)))
           (list (car pair) (#%car pair) (#3%car pair) (($primitive car) pair) (first pair)))",
        "(2 1 1 1 1)",
    );
}

#[test]
fn a_rule_can_have_a_fender() {
    in_chez(
        "(define-syntax kind
           (syntax-rules ()
             ((_ x) (identifier? #'x) 'name)
             ((_ x y ...) (string? (datum x)) '(text y ...))
             ((_ x) 'other)))
         (list (kind a) (kind \"a\" 1 2) (kind 1))",
        "(name (text 1 2) other)",
    );
}

#[test]
fn values_and_properties_go_with_an_import_to_another_machine() {
    // Its counter makes the machine of `(user)` one that no other module is given.
    let kinds = "(library (kinds) (export define-kind next-of note)
          (import (chezscheme))
          (define note)
          (meta define count 0)
          (meta define-record-type kind (fields number))
          (define-syntax define-kind (lambda (x) (syntax-case x ()
            ((_ name) (begin
              (set! count (+ count 1))
              #`(begin (define-syntax name (make-compile-time-value '#,(make-kind count)))
                       (define-property name note 'name)))))))
          (define-syntax next-of (lambda (x) (lambda (lookup) (syntax-case x ()
            ((_ name) (+ 1 (kind-number (lookup #'name)))))))))";
    let user = "(library (user) (export one two)
          (import (chezscheme) (kinds))
          (define-kind one) (define-kind two))";
    let main = format!(
        "(import (chezscheme) (kinds) (rename (user) (two deux))) {LOOK}
         (list (next-of one) (next-of deux) (look deux note))"
    );
    let files = Files::new(&[("main", &main), ("kinds", kinds), ("user", user)]);
    assert_eq!(files.value(), "(2 3 two)");
}
