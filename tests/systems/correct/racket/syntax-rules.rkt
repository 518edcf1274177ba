; runs in: racket
#lang racket
(define-syntax-rule (swap! a b) (let ([tmp a]) (set! a b) (set! b tmp)))
(define tmp #f)
(define other 1)
(swap! tmp other)
(if tmp (display "@1y ") (display "@1n "))
(if other (display "@2y ") (display "@2n "))
(define-syntax first-true
  (syntax-rules (otherwise)
    [(_ #:none value) value]
    [(_ otherwise value) value]
    [(_ test more ...) (let ([it test]) (if it it (first-true more ...)))]))
(define it #f)
(if (first-true #f #:none it) (display "@3y ") (display "@3n "))
(if (first-true #f otherwise 1) (display "@4y ") (display "@4n "))
(define-syntax-rule (define-hidden value) (define hidden value))
(define hidden #f)
(define-hidden #t)
(if hidden (display "@5y ") (display "@5n "))
(define-syntax-rule (never form) (void))
(never (car 5))
(define-syntax-rule (define-getter name value) (define-syntax-rule (name extra (... ...)) value))
(define-getter get #f)
(if (get 1 2) (display "@6y ") (display "@6n "))
(define (early) (later))
(define-syntax-rule (later) #f)
(if (early) (display "@7y ") (display "@7n "))
