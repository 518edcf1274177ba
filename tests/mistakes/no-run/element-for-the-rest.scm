;; The recursion goes on with an element, which the flow knows to be a number.
(define (count-items items)
  (if (null? items) 0 (+ 1 (count-items (car items)))))
(display (count-items (list (string-length (read-line)) 2)))
