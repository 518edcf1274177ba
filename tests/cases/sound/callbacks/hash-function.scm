; runs in: chez --program
(import (rnrs))
(define (f)
  (let* ((hashed #f)
         (table (make-hashtable (lambda (key) (set! hashed #t) 1) eq?)))
    (set! hashed #f)
    (hashtable-ref table 'key #f)
    (if hashed (display "@1y ") #|!dead-branch?|#(display "@1n "))))
(f)
