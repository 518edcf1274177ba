(define (verbose?) #f)
(define (run) (if (verbose?) (display "@1y ") (display "@1n ")))
(run)
