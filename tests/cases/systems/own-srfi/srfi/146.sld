(define-library (srfi 146) (export mapping) (import (scheme base))
  (begin #|:own|#(define (mapping) 1)))
