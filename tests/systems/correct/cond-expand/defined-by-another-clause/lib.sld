(define-library (lib) (export fast?) (import (scheme base))
  (cond-expand (guile (begin (define (fast?) #t))) (else (import (slow)))))
