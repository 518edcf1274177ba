;; Put after the imports of each program here. A wrong result raises an error that names the expression.
(define-syntax check
  (syntax-rules ()
    ((_ expression expected ...)
     (call-with-values (lambda () expression)
       (lambda results
         (if (equal? results '(expected ...))
             #t
             (error "check:" "a wrong result" 'expression 'gave results)))))))
