; runs in: chez --program
(import (rnrs))
(define (make-api)
  (define-record-type tok (nongenerative tok-uid) (fields v))
  (cons make-tok tok?))
(define a (make-api))
(define b (make-api))
(if ((cdr b) ((car a) 1)) (display "@1y ") #|!dead-branch?|#(display "@1n "))
