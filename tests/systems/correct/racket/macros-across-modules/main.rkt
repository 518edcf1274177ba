; runs in: racket
#lang racket/base
(require "macros.rkt" (for-syntax racket/base "phase.rkt"))
(define (helper x) #t)
(if (through-helper 1) (display "@1y ") (display "@1n "))
(define-pair left right)
(if (left) (display "@2y ") (display "@2n "))
(if (right) (display "@3y ") (display "@3n "))
(define-syntax (computed stx) (datum->syntax stx (answer)))
(if (computed) (display "@4y ") (display "@4n "))
(if (if* #f 1) (display "@5y ") (display "@5n "))
(show-private 'a)
