; runs in: racket
#lang racket/base
(require (for-syntax racket/base syntax/parse) syntax/parse/define)

;; The two phases each have a `level`.
(define-for-syntax level #f)
(define level #t)
(define-syntax (early stx) (if level #'#t #'#f))
(if (early) (display "@1y ") (display "@1n "))
(if level (display "@2y ") (display "@2n "))

(define-syntax (kind stx)
  (syntax-parse stx
    #:literals (else)
    #:datum-literals (of)
    [(_ else) #''literal]
    [(_ x:id) #''name]
    [(_ n:nat) #:when (> (syntax->datum #'n) 9) #''large]
    [(_ (~or n:nat s:str)) (if (attribute s) #''text #''small)]
    [(_ of x:expr ...+) #''some]
    [(_ of . rest) #''other]
    [(_ (~optional (~seq #:flag flag)) (~not ())) (if (attribute flag) #''flagged #''plain)]))
(if (eq? (kind else) 'literal) (display "@3y ") (display "@3n "))
(if (eq? (let ([else 1]) (kind else)) 'name) (display "@4y ") (display "@4n "))
(if (eq? (kind 10) 'large) (display "@5y ") (display "@5n "))
(if (eq? (kind 9) 'small) (display "@6y ") (display "@6n "))
(if (eq? (kind "a") 'text) (display "@7y ") (display "@7n "))
(if (eq? (kind of 1 2) 'some) (display "@8y ") (display "@8n "))
(if (eq? (kind of #:key) 'other) (display "@9y ") (display "@9n "))
(if (eq? (kind #:flag #f (1)) 'flagged) (display "@10y ") (display "@10n "))
(if (eq? (kind (1)) 'plain) (display "@11y ") (display "@11n "))

(begin-for-syntax
  (define (negated test) #`(flip #,test))
  (define-syntax-class binding
    (pattern [name:id value:expr])
    (pattern name:id #:with value #'#f))
  (define-splicing-syntax-class step
    #:attributes (code [part 1])
    (pattern (~seq #:not part ...+ #:end) #:with code (negated #'(and part ...)))
    (pattern (~seq code:expr) #:attr [part 1] '())))
(define (flip x) (not x))
(define-syntax-parse-rule (with (b:binding ...) (~optional (~seq #:or last) #:defaults ([last #'#t])) s:step ...)
  (let ([b.name b.value] ...) (and s.code ... last)))
(if (with (a [b 1]) b #:not a b #:end) (display "@12y ") (display "@12n "))
(if (with (a) a) (display "@13y ") (display "@13n "))
(if (with () #:or #f) (display "@14y ") (display "@14n "))

;; These templates are not followed.
(define-syntax-parse-rule (all (x ...) ...) (and (~@ x ...) ...))
(if (all (1) (#f)) (display "@15y ") (display "@15n "))
