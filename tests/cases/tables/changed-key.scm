;; A table that compares by identity finds a key that has been changed since.
(import (scheme base) (srfi 69))
(define (main)
  (let ((table (make-hash-table eq?))
        (key (list 'before)))
    (hash-table-set! table key #|:stored|#(lambda () 1))
    (set-car! key 'after)
    (#|?stored|#(hash-table-ref table key))))
(main)
