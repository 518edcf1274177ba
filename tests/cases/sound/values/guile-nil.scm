; runs in: guile
(use-modules (ice-9 format))
(define (f x) (unless x (if (null? x) (display "@1y ") #|!dead-branch?|#(display "@1n "))))
(f #nil)
