#lang racket/base
(provide yes no pair)
(define yes #t)
(define no #f)
(define (pair a b) (cons a b))
