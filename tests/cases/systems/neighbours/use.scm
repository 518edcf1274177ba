;; Its neighbours are for MIT Scheme, which folds case.
#|:f|#(define (Halve n) (/ n 2))
(#|?f|#HALVE 4)
