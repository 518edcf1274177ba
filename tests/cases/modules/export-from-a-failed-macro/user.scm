(use-modules (shapes))
(define (make) (partition 1 2 3))
(make)
