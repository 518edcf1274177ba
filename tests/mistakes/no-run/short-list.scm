;; The list that is made here has no third item.
(define (last-of a b)
  (let ((both (list a b)))
    (caddr both)))
