(define-module (first) #:replace (name))
#|:replacement|#(define (name) 1)
