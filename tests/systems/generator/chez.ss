;;; Runs main.scm in each folder that the arguments name, and prints what running.py reads.

(library (tracing)
  (export note trace-arm trace-call trace-entry)
  (import (chezscheme))

  (define (note . words) (fprintf (console-output-port) "~{~a ~}~%" words))

  ;; The call that is on its way into a procedure.
  (define pending #f)

  (define (trace-arm arm) (note 'arm arm))
  (define (trace-call call proc . arguments) (set! pending call) (apply proc arguments))
  (define (trace-entry procedure) (when pending (note 'call pending procedure)) (set! pending #f)))

(import (tracing))

(define (describe reason)
  (with-output-to-string (lambda () (if (condition? reason) (display-condition reason) (write reason)))))

(define (run folder)
  (note 'program folder)
  (guard (reason (#t (note 'failed (describe reason))))
    (parameterize ((interaction-environment (copy-environment (scheme-environment)))
                   (current-directory folder))
      (load "main.scm"))
    (note 'done)))

;; The second is where Debian puts chez-srfi.
(library-directories (list (current-directory) "/usr/share/r6rs"))
(for-each run (command-line-arguments))
