; runs in: gambit
(##namespace ("one#" flag))
(define flag #t)
(define (get) flag)
(##namespace ("two#" flag))
(define flag #f)
(if (get) (display "@1y ") (display "@1n "))
