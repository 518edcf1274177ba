; runs in: chez
(define (largest l) (car (sort > l)))
(define (sort l) l)
(display (largest '(1 2)))
