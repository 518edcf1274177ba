; runs in: guile
(define-module (main) #:use-module (srfi srfi-1))
(define (take-in name) (primitive-load-path name))
(for-each take-in '("part"))
(display (position 2 '(1 2)))
