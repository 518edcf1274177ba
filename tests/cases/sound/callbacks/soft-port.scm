; runs in: guile
(use-modules (ice-9 format))
(define (f)
  (let* ((written #f)
         (note (lambda (text) (set! written #t)))
         (port (make-soft-port (vector note note #f #f #f) "w")))
    (unless written
      (write-char #\a port)
      (force-output port)
      (if written (display "@1y ") #|!dead-branch?|#(display "@1n ")))))
(f)
