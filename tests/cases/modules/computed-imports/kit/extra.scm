(define-module (kit extra))
(define-public (pair-up left right) (cons left right))
