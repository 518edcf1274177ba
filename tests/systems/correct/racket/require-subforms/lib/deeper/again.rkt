#lang racket/base
(require "../values.rkt")
(provide again)
(define (again) no)
