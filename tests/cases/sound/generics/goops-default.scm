; runs in: guile
(use-modules (oop goops))
(define (describe x) #f)
(define-generic describe)
(define-method (describe (x <integer>)) #t)
(if (describe "s") #|!dead-branch?|#(display "@1y ") (display "@1n "))
