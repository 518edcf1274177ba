; runs in: guile
(for-each load (list "engine.scm"))
(define (verbose?) #t)
(run)
