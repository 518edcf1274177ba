;; A test of the index cannot make a number a procedure.
(define (total size)
  (let ((counts (make-vector size 0)))
    (let loop ((i 0) (sum 0))
      (if (= i size) sum (loop (+ i 1) (+ sum ((vector-ref counts i))))))))
