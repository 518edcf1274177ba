; runs in: racket
#lang racket
(require (for-syntax syntax/parse) syntax/parse/define)
(define-syntax (sort-of stx)
  (syntax-parse stx
    [(_ x:nat) #''nat]
    [(_ x:number) #''number]
    [(_ x:keyword) #''keyword]
    [(_ x:str) #''string]
    [(_ x:id) #''id]
    [(_ (x:expr ...+)) #''call]
    [_ #''other]))
(if (eq? (sort-of -1) 'number) (display "@1y ") (display "@1n "))
(if (eq? (sort-of #:a) 'keyword) (display "@2y ") (display "@2n "))
(if (eq? (sort-of ()) 'other) (display "@3y ") (display "@3n "))
(if (eq? (sort-of (#:a)) 'other) (display "@4y ") (display "@4n "))
(if (eq? (sort-of #"a") 'other) (display "@5y ") (display "@5n "))
(define-syntax (optional stx)
  (syntax-parse stx
    [(_ (~optional (~seq #:or value) #:defaults ([value #'#f])) rest ...) #'value]))
(if (optional 1) (display "@6y ") (display "@6n "))
(if (optional #:or 1) (display "@7y ") (display "@7n "))
(define-syntax-parser maybe [(_ (~optional x)) #'(~? x #f)])
(if (maybe) (display "@8y ") (display "@8n "))
(if (maybe 1) (display "@9y ") (display "@9n "))
(define-syntax-parser greedy [(_ a:number ... b ...) #'(null? '(b ...))])
(if (greedy 1 2) (display "@10y ") (display "@10n "))
(if (greedy 1 x 2) (display "@11y ") (display "@11n "))
;; A failed condition goes back into the pattern before it tries the next clause.
(define-syntax-parser shorter
  [(_ a ... b ...) #:when (= (length (syntax->list #'(a ...))) 1) #'#t]
  [_ #'#f])
(if (shorter 1 2 3) (display "@12y ") (display "@12n "))
(define-syntax-parser either [(_ (~or* (x) x)) #:when (not (identifier? #'x)) #'#t] [_ #'#f])
(if (either (a)) (display "@13y ") (display "@13n "))
(define-syntax-parser checked [(_ x) #:fail-when (identifier? #'x) "no" #'#t] [_ #'#f])
(if (checked a) (display "@14y ") (display "@14n "))
(define-syntax-parser bound [(_ x) #:with (y:id) #'x #'#t] [_ #'#f])
(if (bound (1)) (display "@15y ") (display "@15n "))
(define-syntax-parser literal #:literals (else) #:datum-literals (in) [(_ else) #'1] [(_ in) #''in] [_ #'#f])
(if (let ([else 1]) (literal else)) (display "@16y ") (display "@16n "))
(if (let ([in 1]) (literal in)) (display "@17y ") (display "@17n "))
(define-syntax-parser any-order [(_ (~alt (~once (~seq #:a a)) (~optional (~seq #:b b))) ...) #'a])
(if (any-order #:b 1 #:a #f) (display "@18y ") (display "@18n "))
(define-syntax-parse-rule (flat (a b) ...) (list (~@ b a) ...))
(if (car (flat (1 #f))) (display "@19y ") (display "@19n "))
(define-syntax-parser negated [(_ (~and x (~not _:id))) #'#t] [_ #'#f])
(if (negated a) (display "@20y ") (display "@20n "))
