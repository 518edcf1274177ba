; runs in: guile
(use-modules (ice-9 format))
(define (f x) (when (null? x) (if x #|!dead-branch?|#(display "@1y ") (display "@1n "))))
(f (car '(#nil)))
(f #nil)
