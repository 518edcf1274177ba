(use-modules (kit))
(use-parts extra)
(define (first) #|!wrong-arity|#(run-with))
(define (second) #|!wrong-arity|#(pair-up 1))
