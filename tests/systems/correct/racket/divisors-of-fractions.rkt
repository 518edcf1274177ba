; runs in: racket
#lang racket
(define (common a b) (list (gcd a b) (lcm a b)))
(if (pair? (common 1/2 1)) (display "@1y ") (display "@1n "))
(if (pair? (common 1.5 1)) (display "@2y ") (display "@2n "))
