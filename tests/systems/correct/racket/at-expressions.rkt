; runs in: racket
#lang at-exp racket
(define (count . parts) (length parts))
(define (second-part a b . rest) b)
(if (string? @second-part[1]{text}) (display "@1y ") (display "@1n "))
(if (string? @second-part{a @#f b}) (display "@2y ") (display "@2n "))
(if @second-part{a@|#f|b} (display "@3y ") (display "@3n "))
(if (null? @list{}) (display "@4y ") (display "@4n "))
(if (pair? (cdr @list{a @"b" c})) (display "@5y ") (display "@5n "))
(if (pair? (cdr @list{a {nested} c})) (display "@6y ") (display "@6n "))
(if (pair? (cdr @list|{a @not{b}}|)) (display "@7y ") (display "@7n "))
@;{ (car 5) }
(if (eq? '@a 'a) (display "@8y ") (display "@8n "))
(define (call-first action . text) (action))
(if @call-first[(lambda () #f)]{text} (display "@9y ") (display "@9n "))
(define-syntax count-parts (syntax-rules () [(_ a) #f] [(_ a b ...) #t]))
(if @count-parts{
      one line
    } (display "@10y ") (display "@10n "))
(if @count-parts{two
                 lines} (display "@11y ") (display "@11n "))
(if (equal? @second-part{
              a
                b} "\n") (display "@12y ") (display "@12n "))
