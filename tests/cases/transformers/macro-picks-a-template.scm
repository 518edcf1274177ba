(define-syntax m (lambda (x) (if (getenv "PATH") #'#t #'#f)))
(define (f) (if (m) (display "yes") (display "no"))) (f)
