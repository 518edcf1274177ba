;; Stands in for the programs' check.scm, since this Gambit's interpreter lacks syntax-rules.
(define-macro (check expression . expected)
  `(let ((results (call-with-values (lambda () ,expression) list)))
     (if (not (equal? results ',expected))
         (begin (write (list ',expression 'gave results)) (exit 1)))))
