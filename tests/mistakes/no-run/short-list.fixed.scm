(define (last-of a b)
  (let ((both (list a b)))
    (cadr both)))
