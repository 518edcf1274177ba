//! The conventions.

use crate::{assert_restored, format};

#[test]
fn operands_line_up_and_bodies_are_two_in() {
    assert_restored(
        "
(define (walk tree)
  (let loop ((rest tree)
             [found '()])
    (cond ((null? rest)
           found)
          (else
           (if (pair? rest)
               (loop
                (cdr rest)
                found)
               (begin (display 1)
                      (begin
                        2)))))))
",
    );
}

#[test]
fn operands_before_a_body_are_four_in() {
    assert_restored(
        "
(do ((i 0 (+ i 1)))
    ((= i 3))
  (let
      ((a 1))
    (let again
        ()
      (receive (x y)
          (values 1 2)
        x))))
",
    );
}

#[test]
fn data_line_up_under_their_first_item() {
    assert_restored(
        "
(f '(1 2
     3)
   #(a b
     c)
   `((a . 1) (b . 2)
     ,@(g x
          y))
   '(#:a 1
     #:b 2)
   (lambda* (#:key a
                   b)
     #;(ignored one
                two)
     a))
(define-module (m)
  #:export (define-thing other
            more))
",
    );
}

#[test]
fn a_wide_character_takes_two_columns() {
    assert_restored("(表示 a\n      b)\n(λ (x)\n  x)");
}

#[test]
fn only_blanks_between_tokens_change() {
    let text = "(a \"b  \n   c\" |d \n e| #\\ \n #| f \n g |#\nh)  \n\x0c\n  \n";
    assert_eq!(
        format(text),
        "(a \"b  \n   c\" |d \n e| #\\ \n #| f \n g |#\n   h)\n\x0c\n\n"
    );
    assert_eq!(format("  (a\r\nb ; c \rd) "), "(a\r\n b ; c\r d)");
    let here_document = "(a #<<END\n  b \nEND\n   )";
    assert_eq!(format(here_document), here_document);
}

#[test]
fn a_comment_goes_with_the_code_unless_it_has_a_place_of_its_own() {
    let text = "(begin\n;; code\n   ; code\n;;; heading\n;(old)\na ; remark\n  ; goes on\nb)";
    assert_eq!(
        format(text),
        "(begin\n  ;; code\n  ; code\n;;; heading\n;(old)\n  a ; remark\n    ; goes on\n  b)"
    );
}

#[test]
fn a_librarys_body_stays_in_column_0_if_it_starts_there() {
    assert_eq!(
        format("(library (a)\n (export f)\n (import (rnrs))\n(define (f)\n1)\n (f))"),
        "(library (a)\n  (export f)\n  (import (rnrs))\n(define (f)\n  1)\n(f))"
    );
    assert_eq!(
        format("(define-library (a)\n (begin\n(f\n1)))"),
        "(define-library (a)\n  (begin\n(f\n 1)))"
    );
    assert_eq!(
        format("(library (a)\n(export)\n (f)\n(g))"),
        "(library (a)\n  (export)\n  (f)\n  (g))"
    );
}

#[test]
fn a_form_whose_end_is_in_doubt_is_left_alone() {
    assert_eq!(format("(a (b\nc)\n(d\ne)"), "(a (b\nc)\n(d\n e)");
    assert_eq!(format("(d\ne)\n(a \"b\n(c\nd)"), "(d\ne)\n(a \"b\n(c\nd)");
    assert_eq!(format("(a\n\"\\d\")"), "(a\n \"\\d\")");
}

#[test]
fn the_deepest_nest_stays_small() {
    let depth = syntax::MAX_NESTING;
    let text = format!("{}{}", "(operator a\n".repeat(depth), ")".repeat(depth));
    assert!(format(&text).lines().all(|line| line.len() < 3000));
}

#[test]
fn a_lang_line_brings_the_ways_of_drracket() {
    assert_restored(
        "#lang racket
(module+ main
  (for/fold ([sum 0])
            ([n '{1
                  2}])
    (cond
      [(odd? n)
       sum]
      [else (for*/list ([m n])
              m)])))
",
    );
    assert_eq!(format("(cond\n(a))"), "(cond\n (a))");
}

#[test]
fn a_line_that_starts_a_long_at_form_stays() {
    let text = "#lang at-exp racket\n(begin\n@f{a\n      b}\n@f{c})";
    assert_eq!(format(text), text.replace("@f{c}", "  @f{c}"));
}
