(define mode 'clean)
(define (report) (if (eq? mode 'clean) (display "@1y ") (display "@1n ")))
