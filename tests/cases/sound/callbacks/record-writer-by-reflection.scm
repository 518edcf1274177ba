; runs in: chez
(import (chezscheme))
(define-record-type node (fields (mutable shown)))
(record-writer (record-rtd (make-node #f)) (lambda (r p wr) (node-shown-set! r #t)))
(define n (make-node #f))
(printf "~s" n)
(if (node-shown n) (display "@1y ") #|!dead-branch?|#(display "@1n "))
