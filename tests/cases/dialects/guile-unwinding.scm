;; Code that is not seen can leave before the assignment, and the after thunk still runs.
(use-modules (ice-9 rdelim))
(define (main)
  (let ((finished? #f))
    (dynamic-wind
      (lambda () #f)
      (lambda () (system "true") (set! finished? #t))
      (lambda () (if finished? (write-line "done") (write-line "left early"))))))
(main)
(define (attempt) (if (false-if-exception (list (read-line))) 'read 'failed))
(attempt)
