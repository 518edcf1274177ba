;; The run ends at `read`, whose result the real system gives.
(define (second-of items) (cadr items))
(display (second-of (if (eof-object? (read)) '(1) '(1 2))))
