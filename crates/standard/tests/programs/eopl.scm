#lang eopl
(require (only-in racket/base error with-handlers exn:fail?))

(define-datatype tree tree?
  (leaf (value number?))
  (node (label (maybe symbol?)) (children (list-of tree?)))
  (nothing))

(define (total whole)
  (cases tree whole
    (leaf (value) value)
    (node (label children) (apply + (map total children)))
    (else 0)))

(check (total (node #f (list (leaf 1) (nothing) (node 'inner (list (leaf 2)))))) 3)
(check (list (tree? (nothing)) (tree? 1) (always? #f)) (#t #f #t))
(check (with-handlers ((exn:fail? (lambda (raised) 'refused))) (node 'a '(1))) refused)
(check (with-handlers ((exn:fail? (lambda (raised) 'refused))) (eopl:error 'who "~s" 1)) refused)
