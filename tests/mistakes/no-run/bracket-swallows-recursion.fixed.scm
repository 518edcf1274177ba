(define (walk items)
  (when (pair? items)
    (walk (cdr items))))
