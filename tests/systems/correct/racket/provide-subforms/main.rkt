; runs in: racket
#lang racket/base
(require "front.rkt")
(define hidden #f)
(if hidden (display "@1y ") (display "@1n "))
(if on (display "@2y ") (display "@2n "))
(if off (display "@3y ") (display "@3n "))
(if (length) (display "@4y ") (display "@4n "))
(define p (point 1 #f))
(set-point-y! p 'set)
(if (point-y p) (display "@5y ") (display "@5n "))
(b:classify 'a)
(if (guarded) (display "@6y ") (display "@6n "))
