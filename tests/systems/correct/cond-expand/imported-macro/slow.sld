(define-library (slow) (export fast?) (import (scheme base))
  (begin (define-syntax fast? (syntax-rules () ((_) #f)))))
