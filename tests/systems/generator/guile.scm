;;; Runs main.scm in each folder that the arguments name, and prints what running.py reads.

(define-module (tracing) #:export (trace-arm trace-call trace-entry))

(define log-port (current-output-port))
(define (note . words) (for-each (lambda (word) (format log-port "~a " word)) words) (newline log-port))

;; The call that is on its way into a procedure.
(define pending #f)

(define (trace-arm arm) (note 'arm arm))
(define (trace-call call proc . arguments) (set! pending call) (apply proc arguments))
(define (trace-entry procedure) (when pending (note 'call pending procedure)) (set! pending #f))

(define (run folder)
  (note 'program folder)
  (set! pending #f)
  (catch #t
    (lambda ()
      (save-module-excursion
       (lambda ()
         (set-current-module (make-fresh-user-module))
         (primitive-load (string-append (getcwd) "/" folder "/main.scm"))))
      (note 'done))
    (lambda reason (note 'failed reason))))

(for-each run (cdr (command-line)))
