(define (double) (* 2 #|!unbound-variable|#base))
(display (double))
(define base 1)
