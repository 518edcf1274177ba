; runs in: guile
(define (run job) (job 1))
(define steps (vector (lambda (n) (+ n 1)) run (lambda (pair) (car pair))))
(define (step k x) ((vector-ref steps k) x))
(display (step (- (length (command-line)) 1) 5))
