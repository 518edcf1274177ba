; runs in: guile
(use-modules (oop goops))
(define-generic length)
(define-method (length (x <string>)) 'string)
(if (number? (length '(1 2))) (display "@1y ") #|!dead-branch?|#(display "@1n "))
