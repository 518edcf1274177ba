; runs in: racket
#lang racket/base
(require "state.rkt")
(if mode (display "@1y ") (display "@1n "))
(switch!)
(if mode (display "@2y ") (display "@2n "))
(toggle)
(set-box! hook (lambda (f) (f 'a)))
(hash-set! options 'loud #t)
(parameterize ([depth 1]) (report))
