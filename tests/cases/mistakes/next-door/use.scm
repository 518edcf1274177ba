(define (area x) (areas x))
