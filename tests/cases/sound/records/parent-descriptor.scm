; runs in: chez --program
(import (rnrs))
(define-record-type base (fields v) (protocol (lambda (p) (lambda (v) (if v (display "@1y ") (display "@1n ")) (p v)))))
(make-base #f)
(define-record-type child
  (parent-rtd (record-type-descriptor base) (record-constructor-descriptor base))
  (protocol (lambda (n) (lambda () ((n #t))))))
(make-child)
