(define (run) (iota 1 2 3 4))
