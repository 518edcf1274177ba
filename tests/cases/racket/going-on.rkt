#lang racket
;; Each arm runs: the module goes on after a check whose operand raises, and after a form that calls a continuation.
(require rackunit)
(define (show flag) (if flag (display "yes") (display "no")))
(define (tell flag) (if flag (display "yes") (display "no")))
(show #t)
(check-equal? (error "not written yet") 1)
(show #f)
(define again #f)
(tell #t)
(display (let/cc here (set! again here) 1))
(again 2)
(tell #f)
