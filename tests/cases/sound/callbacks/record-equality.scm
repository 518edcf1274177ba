; runs in: chez
(import (chezscheme))
(define-record-type node (fields (mutable compared)))
(record-type-equal-procedure (record-type-descriptor node)
  (lambda (a b same?) (node-compared-set! a #t) (node-compared-set! b #t) #t))
(define n (make-node #f))
(display (equal? (list n) (list (make-node #f))))
(if (node-compared n) (display "@1y ") #|!dead-branch?|#(display "@1n "))
