(define (last-of a b)
  (let ((both (vector a b)))
    (vector-ref both 1)))
