; runs in: racket
#lang racket
(define (shape v)
  (match v
    ['() (display "@a ")]
    [(list x x) (display "@b ")]
    [(list 'tag (? number? n) ...) (if (null? n) (display "@1y ") (display "@1n "))]
    [(list-no-order 1 2 3) (display "@c ")]
    [(list _ ..4) (display "@d ")]
    [(list-rest a b (? symbol?)) (display "@e ")]
    [`(let ([,names ,inits] ...) ,@body) (if (pair? body) (display "@2y ") (display "@2n ")) (if (symbol? (car names)) (display "@3y ") (display "@3n "))]
    [(vector first middle ... last) (if (null? middle) (display "@4y ") (display "@4n "))]
    [(cons _ _) (display "@f ")]
    [(or #f (== 'same)) (display "@g ")]
    ["text" (display "@h ")]
    [else (display "@i ")]))
(for-each shape
          (list '() '((1) (1)) '(tag) '(tag 1 2) '(3 1 2) '(a b c d) '(1 2 . z) '(let ([a 1]) a) (vector 1 2) (vector 1 2 3)
                '(1 2) #f 'same (string-copy "text") 5))
