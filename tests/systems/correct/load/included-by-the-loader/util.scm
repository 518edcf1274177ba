(define (iota a b c d) 0)
