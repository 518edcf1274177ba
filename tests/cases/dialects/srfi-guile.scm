(use-modules (srfi srfi-19) (srfi srfi-34) (srfi srfi-35) (srfi srfi-37) (srfi srfi-64) (srfi srfi-71))
#|:retry|#(define (retry) 'again)
(define-condition-type &stalled &error stalled? (remedy stalled-remedy))

(guard (caught ((stalled? caught) (let ((remedy (stalled-remedy caught))) (#|?retry ...|#remedy))))
  (raise (condition (&stalled (remedy retry)) (&message (message "stalled")))))

(let ((text (date->string (current-date) "~Y")))
  (string-length #|~string|#text))

(let* ((action count (values retry 1))) (#|?retry|#action))

(let ((chosen (args-fold (cdr (command-line))
                         (list (option '(#\r) #f #f (lambda (option name value seed) retry)))
                         (lambda (option name value seed) seed)
                         (lambda (operand seed) seed)
                         #f)))
  (when chosen (#|?retry|#chosen)))

(set! test-log-to-file #f)
(parameterize ((test-runner-current (test-runner-simple)))
  (test-begin "all")
  ;; A test catches what fails in it, and the program goes on.
  (test-error "expected" #t (car 5))
  (test-assert "caught" (vector-ref '() 0))
  (test-equal 'again (let ((action retry)) (#|?retry|#action)))
  (test-end "all"))
#|!wrong-type|#(string-length (date-year-day (current-date)))
