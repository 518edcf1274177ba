; runs in: chez --program
(import (rnrs))
(define (make-api) (define-record-type tok (nongenerative) (fields v)) (cons make-tok tok-v))
(define a (make-api))
(define b (make-api))
(if ((cdr b) ((car a) #t)) (display "@1y ") #|!dead-branch?|#(display "@1n "))
