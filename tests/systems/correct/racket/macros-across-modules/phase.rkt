#lang racket/base
(provide answer)
(define (answer) #f)
