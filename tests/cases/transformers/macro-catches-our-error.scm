(use-modules (srfi srfi-1))
(define-syntax m (lambda (x) (catch #t (lambda () (string-index "abc" char-upper-case?) (logcount 7) (char-set-size char-set:ascii) #t) (lambda _ #f))))
(define (f) (if (m) (display "yes") (display "no"))) (f)
