(define (greet loud?) (if loud? (display "@1y ") (display "@1n ")))
(greet #f)
