#lang eopl
#|:one|#(define (one) 1)
#|:two|#(define (two) 2)
(define-datatype job job?
  (now (run procedure?))
  (later (run procedure?))
  (never))
;; Each variant has its own fields, and a clause that no value takes is not a dead branch.
(define (perform task)
  (cases job task
    (now (run) (#|?one|#run))
    (later (run) (#|?two|#run))
    (never () (display "never"))))
(perform (now one))
(perform (later two))
;; A value that a parser makes reaches every clause.
(define parse (sllgen:make-string-parser '() '()))
(cases job (parse "")
  (now (run) (if (null? run) (display 1) (display 2)))
  (else #|!wrong-type|#(car 1)))
