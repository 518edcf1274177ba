;; A constant index lies past the end of a vector that is made here.
(define (last-of a b)
  (let ((both (vector a b)))
    (vector-ref both 2)))
