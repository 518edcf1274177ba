; runs in: chez --program
(import (rnrs))
(define (f)
  (let* ((read? #f)
         (fill! (lambda (bytes start count) (set! read? #t) 0))
         (port (make-custom-binary-input-port "p" fill! #f #f #f)))
    (set! read? #f)
    (if (car (cons read? (get-u8 port))) (display "@1y ") #|!dead-branch?|#(display "@1n "))))
(f)
