; runs in: chez --program
(import (rnrs))
(define (make) (define-record-type tok (nongenerative tok-id) (fields v)) (make-tok #t))
(define (open x) (define-record-type tok (nongenerative tok-id) (fields v)) (and (tok? x) (tok-v x)))
(if (open (make)) (display "@1y ") #|!dead-branch?|#(display "@1n "))
