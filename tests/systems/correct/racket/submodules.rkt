; runs in: racket
#lang racket
(define (kind x) (if (symbol? x) (display "@1y ") (display "@1n ")))
(kind 1)
(module helper racket/base
  (provide kind flip!)
  (define state #f)
  (define (flip!) (set! state #t))
  (define (kind) state))
(require (prefix-in helper: 'helper))
(helper:flip!)
(if (helper:kind) (display "@2y ") (display "@2n "))
(module* extra #f
  (provide run)
  (define (run) (kind 'a)))
(module+ main
  (require (submod ".." extra))
  (define (list) #f)
  (run))
(module+ main
  (if (list) (display "@3y ") (display "@3n ")))
