(define (areas x) x)
