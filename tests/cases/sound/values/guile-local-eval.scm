; runs in: guile
(use-modules (ice-9 local-eval))
(define (f) (let ((x #f)) (local-eval (list 'set! (string->symbol "x") #t) (the-environment)) (if x (display "@1y ") #|!dead-branch?|#(display "@1n "))))
(f)
