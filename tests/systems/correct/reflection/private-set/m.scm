(define-module (m) #:export (api) #:declarative? #f)
(define loud? #f)
(define (api) (if loud? (display "@1y ") (display "@1n ")))
