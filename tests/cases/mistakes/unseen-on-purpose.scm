(define (second-of items) (if (null? (cdr items)) (error "too short") (cadr items)))
(display (map second-of '((1 2) (3))))
