(define-module (broken) #:export (area))
(define (area width #|!syntax-error|#5) width)
