; runs in: racket
#lang racket
(define-match-expander box (syntax-rules () [(_ p) (list p)]))
(define-match-expander vector (syntax-rules () [(_ p) (list p)]))
(define-match-expander app (syntax-rules () [(_ f p) (list p)]))
(if (match '(#f) [(box x) x] [_ #t]) (display "@1y ") (display "@1n "))
(if (match '(#f) [(vector x) x] [_ #t]) (display "@2y ") (display "@2n "))
(if (match '(#f) [(app length x) x] [_ #t]) (display "@3y ") (display "@3n "))
(struct mcons (a b))
(if (match (mcons #f #f) [(mcons x _) x] [_ #t]) (display "@4y ") (display "@4n "))
(module patterns racket
  (provide list-rest)
  (define-match-expander list-rest (syntax-rules () [(_ p _) (vector-immutable p)]))
  (define-match-expander vector-immutable (syntax-rules () [(_ p) (vector p)])))
(require 'patterns)
(if (match '#(#f) [(list-rest x _) x] [_ #t]) (display "@5y ") (display "@5n "))
