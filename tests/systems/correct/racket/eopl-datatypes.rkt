; runs in: racket
#lang eopl
(define (checked? x) (if (symbol? x) (display "@1y ") (display "@1n ")) #t)
(checked? 1)
(define-datatype tree tree?
  (leaf (value checked?))
  (node (left tree?) (right tree?))
  (many (trees (list-of tree?)))
  (lazy (make procedure?)))
(define (walk t)
  (cases tree t
    (leaf (value) (if (symbol? value) (display "@2y ") (display "@2n ")))
    (node (right left) (display "@node ") (walk right) (walk left))
    (lazy (make) (display "@lazy ") (walk (make)))
    (else (display "@else "))))
(walk (node (leaf 'a) (lazy (lambda () (many (list (leaf 'b)))))))
(if (tree? (leaf 'c)) (display "@3y ") (display "@3n "))
(if (tree? 'c) (display "@4y ") (display "@4n "))
(if (pair? (leaf 'c)) (display "@5y ") (display "@5n "))
(if ((list-of number?) '()) (display "@6y ") (display "@6n "))
(if ((maybe number?) #f) (display "@7y ") (display "@7n "))
(if (always? #f) (display "@8y ") (display "@8n "))
