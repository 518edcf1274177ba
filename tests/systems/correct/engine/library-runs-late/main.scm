; runs in: chez
(import (chezscheme) (switch) (copy))
(define (turn-on!) (set-car! cell #t))
(turn-on!)
(let ((seen (car copied))) (if seen (display "@1y ") (display "@1n ")))
