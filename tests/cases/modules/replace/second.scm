(define-module (second) #:export (name))
(define (name) 2)
