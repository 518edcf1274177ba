#lang racket/base
(provide (all-defined-out))
(define hidden #t)
(define (classify x) (if (symbol? x) (display "@7y ") (display "@7n ")))
(classify 1)
