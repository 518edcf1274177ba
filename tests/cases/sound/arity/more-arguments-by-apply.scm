; runs in: guile
(use-modules (ice-9 format))
(define (f flag) (if flag (display "@1y ") (display "@1n ")))
(define (g) (apply < '(1)) (f #t))
(f #f)
(g)
