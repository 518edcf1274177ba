(import (chezscheme))
(define-syntax m (lambda (x) #`(hashtable? (car '(#,(make-eq-hashtable))))))
(define (f) (if (m) (display "yes") (display "no"))) (f)
