; runs in: guile
(use-modules (oop goops))
(define (label x) (if x (display "@1y ") (display "@1n ")))
(label #f)
(define-accessor label)
(define-method (label (x <integer>)) x)
(label #t)
