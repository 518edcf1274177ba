; runs in: guile
(define loud? #f)
(load "part.scm")
(if loud? (greet #t))
