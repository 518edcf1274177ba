(define (helper) #t)
(define-macro (m) (helper))
(set! helper (lambda () #f))
(define (f) (if (m) (display "yes") (display "no"))) (f)
