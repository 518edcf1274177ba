; runs in: guile
(use-modules (oop goops))
(define-method (size (text <string>)) (string-length text))
(define-method (size (n <integer>)) n)
(display (size 3))
