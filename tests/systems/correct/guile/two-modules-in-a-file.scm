; runs in: guile
(define-module (one) #:export (get))
(define flag #t)
(define (get) flag)
(define-module (two) #:use-module (one))
(define flag #f)
(if (get) (display "@1y ") (display "@1n "))
