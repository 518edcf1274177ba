; runs in: mit; dialect set
(define Loud #f)
(define (enable) (set! LOUD #t))
(define (show) (if loud (display "@1y ") (display "@1n ")))
(enable)
(show)
