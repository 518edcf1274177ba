; runs in: racket
#lang racket/base
(require (only-in racket/base [#%app call] [#%datum datum]))
;; A module may give calls and literals meanings of its own.
(define-syntax-rule (#%app f argument ...) (call not (call f argument ...)))
(define-syntax-rule (#%datum . value) (datum . value))
(if (pair? 1) (display "@1y ") (display "@1n "))
