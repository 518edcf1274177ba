; runs in: guile
(use-modules (ice-9 format))
(define (f flag) (if flag (display "@1y ") (display "@1n ")))
(define (g same?) (same? 1 1 1) (same? 1) (f #t))
(f #f)
(g equal?)
