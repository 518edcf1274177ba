; runs in: racket
#lang racket
(module shared racket/base
  (provide bump! count)
  (define total 0)
  (define (bump!) (set! total (+ total 1)))
  (define (count) total))
(require 'shared (for-syntax 'shared))
;; Each phase has its own instance of a module.
(begin-for-syntax (bump!))
(define-syntax (counted stx) (datum->syntax stx (count)))
(if (eqv? (counted) 1) (display "@1y ") (display "@1n "))
(if (eqv? (count) 0) (display "@2y ") (display "@2n "))
;; Bodies are expanded after all the forms of the module have been seen.
(begin-for-syntax (define late #f))
(define-syntax (late? stx) (datum->syntax stx late))
(define (read-late) (late?))
(define (use) (if (read-late) (display "@3y ") (display "@3n ")))
(begin-for-syntax (set! late #t))
(use)
