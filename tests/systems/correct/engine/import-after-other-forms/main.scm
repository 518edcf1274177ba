; runs in: guile
(use-modules (switch))
(define (turn-on!) (set-car! cell #t))
(turn-on!)
(use-modules (copy))
(let ((seen (car copied))) (if seen (display "@1y ") (display "@1n ")))
(let ((seen (car cell))) (if seen (display "@2y ") (display "@2n ")))
