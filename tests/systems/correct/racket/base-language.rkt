; runs in: racket
#lang racket/base
;; None of these names is bound in racket/base, and any that is can be defined again.
(define (first a b) (if a b a))
(define (match x) (not x))
(define empty 5)
(define (length x y) 'mine)
(define (assoc) #f)
(if (first #t #f) (display "@1y ") (display "@1n "))
(if (match #f) (display "@2y ") (display "@2n "))
(if (null? empty) (display "@3y ") (display "@3n "))
(if (symbol? (length 1 2)) (display "@4y ") (display "@4n "))
(if (assoc) (display "@5y ") (display "@5n "))
(define (shadow list if) (if list))
(if (shadow #f not) (display "@6y ") (display "@6n "))
(let ([else #f]) (cond [else (display "@a ")] [#t (display "@b ")]))
