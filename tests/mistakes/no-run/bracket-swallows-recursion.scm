;; A bracket is late, so the test has a second operand, which never returns.
(define (walk items)
  (when (pair? items
    (walk (cdr items)))))
