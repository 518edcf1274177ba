;; The producer gives three values, where two are received.
(define (span n)
  (call-with-values (lambda () (values 0 n 1)) (lambda (low high) (- high low))))
