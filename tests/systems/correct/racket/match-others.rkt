; runs in: racket
#lang racket
(struct point (x y))
(struct point3 point (z))
(define (shape v)
  (match v
    [(point 0 y) (if y (display "@1y ") (display "@1n "))]
    [(struct* point3 ([z z])) (if z (display "@2y ") (display "@2n "))]
    [(box (app not flipped)) (if flipped (display "@3y ") (display "@3n "))]
    [(hash-table ('k value)) (if value (display "@4y ") (display "@4n "))]
    [(regexp #rx"(a)|b" (list _ group)) (if group (display "@5y ") (display "@5n "))]
    [(mcons a _) (if a (display "@6y ") (display "@6n "))]
    [(and n (? number?) (not 0)) #:when (odd? n) (display "@odd ")]
    [(? number?) (=> next) (if (eqv? v 0) (next) (display "@even "))]
    [_ (display "@other ")]))
(for-each shape (list (point3 0 #f 1) (point3 1 1 #t) (box #f) (hash 'k #f) "b" (mcons #f 1) 1 2 0))
(match-define (list a (cons b _)) (list #f (cons 1 2)))
(if a (display "@7y ") (display "@7n "))
(if b (display "@8y ") (display "@8n "))
(if (match* (1 #f) [(_ #t) #t] [(_ x) x]) (display "@9y ") (display "@9n "))
(define/match (size v) [('()) #f] [(_) 1])
(if (size '()) (display "@10y ") (display "@10n "))
(if (match-let ([(vector x) (vector #f)]) x) (display "@11y ") (display "@11n "))
(if ((match-lambda** [(x y) y]) 1 #f) (display "@12y ") (display "@12n "))
(define-match-expander twice (syntax-rules () [(_ p) (list p p)]))
(if (match '(#f #f) [(twice x) x] [_ #t]) (display "@13y ") (display "@13n "))
