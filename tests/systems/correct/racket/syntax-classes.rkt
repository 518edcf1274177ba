; runs in: racket
#lang racket
(require (for-syntax syntax/parse) syntax/parse/define)
(begin-for-syntax
  (define-syntax-class binding
    (pattern name:id #:with value #'#f)
    (pattern [name:id value:expr]))
  (define-syntax-class small
    (pattern n:nat #:when (< (syntax-e #'n) 3) #:attr zero (zero? (syntax-e #'n))))
  (define-splicing-syntax-class option
    (pattern (~seq #:on) #:with value #'#t)
    (pattern (~seq) #:with value #'#f)))
(define-syntax-parse-rule (with (b:binding ...) body) (let ([b.name b.value] ...) body))
(with (a [b 1]) (begin (if a (display "@1y ") (display "@1n ")) (if b (display "@2y ") (display "@2n "))))
(define-syntax-parser zero-literal? [(_ s:small) (if (attribute s.zero) #'#t #'#f)] [_ #''large])
(if (zero-literal? 0) (display "@3y ") (display "@3n "))
(if (zero-literal? 1) (display "@4y ") (display "@4n "))
(if (symbol? (zero-literal? 5)) (display "@5y ") (display "@5n "))
(define-syntax-parse-rule (switch o:option) o.value)
(if (switch) (display "@6y ") (display "@6n "))
(if (switch #:on) (display "@7y ") (display "@7n "))
(define-syntax-parser declared [(_ x) #:declare x id #'#t] [_ #'#f])
(if (declared 1) (display "@8y ") (display "@8n "))
(define-syntax-parser present? [(_ (~optional (~and flag #:flag))) (if (attribute flag) #'#t #'#f)])
(if (present?) (display "@9y ") (display "@9n "))
(if (present? #:flag) (display "@10y ") (display "@10n "))
(define-syntax-parser whole [(_ x) #`(quote #,(syntax? this-syntax))])
(if (whole 1) (display "@11y ") (display "@11n "))
