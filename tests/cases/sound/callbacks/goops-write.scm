; runs in: guile
(use-modules (oop goops))
(define shown #f)
(define-class <a> ())
(define-method (write (a <a>) p) (set! shown #t))
(define a (make <a>))
(define (f) (set! shown #f) (display a) (if shown (display "@1y ") #|!dead-branch?|#(display "@1n ")))
(f)
