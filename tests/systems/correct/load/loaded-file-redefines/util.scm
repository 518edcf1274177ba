(define (length x) #f)
