(define (halves n) (values (quotient n 2) (remainder n 2)))
(define (total n) (let-values (((a b) (halves (+ n 1)))) (+ a b)))
