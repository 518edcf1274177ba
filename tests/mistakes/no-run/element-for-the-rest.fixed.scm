(define (count-items items)
  (if (null? items) 0 (+ 1 (count-items (cdr items)))))
(display (count-items (list (string-length (read-line)) 2)))
