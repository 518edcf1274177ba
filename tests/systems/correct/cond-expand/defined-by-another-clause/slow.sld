(define-library (slow) (export fast?) (import (scheme base)) (begin (define (fast?) #f)))
