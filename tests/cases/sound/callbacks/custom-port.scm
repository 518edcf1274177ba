; runs in: chez --program
(import (rnrs))
(define (drain)
  (let* ((eof? #f)
         (port (make-custom-binary-input-port "p" (lambda (bv start n) (set! eof? #t) 0) #f #f #f)))
    (unless eof? (get-u8 port) (if eof? (display "@1y ") #|!dead-branch?|#(display "@1n ")))))
(drain)
