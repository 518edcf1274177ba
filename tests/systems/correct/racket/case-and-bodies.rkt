; runs in: racket
#lang racket
(define (kind v)
  (case v
    [("text") (display "@text ")]
    [((1 2)) (display "@list ")]
    [(#\a 1.5) (display "@atom ")]
    [else (display "@else ")]))
(kind (string-copy "text"))
(kind (list 1 2))
(kind 1.5)
(kind 'a)
(define x #t)
(define (body)
  (display "")
  (define (read-x) x)
  (define x #f)
  (read-x))
(if (body) (display "@1y ") (display "@1n "))
(when #t (define x #f) (if x (display "@2y ") (display "@2n ")))
(cond [(assq 'a '((a . #f))) => (lambda (entry) (if (cdr entry) (display "@3y ") (display "@3n ")))] [else (define x 1) x])
(if x (display "@4y ") (display "@4n "))
(if (let* ([x 1] [x (not x)]) x) (display "@5y ") (display "@5n "))
(if (local [(define x #f)] x) (display "@6y ") (display "@6n "))
;; Operands go from left to right.
(define order #f)
(void (set! order 1) (if order (display "@7y ") (display "@7n ")))
(if (force (delay #f)) (display "@8y ") (display "@8n "))
(if (force (lazy (delay #f))) (display "@9y ") (display "@9n "))
(if (force 5) (display "@10y ") (display "@10n "))
