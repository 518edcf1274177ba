(define-module (kit base))
(define-public (run-with job) (job))
