(define-library (fast) (export fast?) (import (scheme base))
  (begin (define-syntax fast? (syntax-rules () ((_) #t)))))
