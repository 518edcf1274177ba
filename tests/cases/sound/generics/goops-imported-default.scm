; runs in: guile
(use-modules (oop goops) (srfi srfi-1))
(define-generic first)
(define-method (first (x <string>)) #f)
(if (first '(1 2)) (display "@1y ") #|!dead-branch?|#(display "@1n "))
