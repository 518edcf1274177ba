(define-syntax m (if (getenv "PATH") (syntax-rules () ((_) #t)) (syntax-rules () ((_) #f))))
(define (f) (if (m) (display "yes") (display "no"))) (f)
