; runs in: guile
(define x #f)
(define (get) x)
(define (put! new) (set! x new))
(define (clear!) (put! #f) (put! #f))
(clear!)
(put! #t)
(clear!)
(let ((seen (get))) (if seen (display "@1y ") (display "@1n ")))
