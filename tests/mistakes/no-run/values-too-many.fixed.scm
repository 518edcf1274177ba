(define (span n)
  (call-with-values (lambda () (values 0 n)) (lambda (low high) (- high low))))
