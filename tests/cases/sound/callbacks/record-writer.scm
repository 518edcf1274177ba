; runs in: chez
(import (chezscheme))
(define-record-type node (fields (mutable shown)))
(record-writer (record-type-descriptor node) (lambda (r p wr) (node-shown-set! r #t)))
(define n (make-node #f))
(display n)
(if (node-shown n) (display "@1y ") #|!dead-branch?|#(display "@1n "))
