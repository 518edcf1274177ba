;; Strings are joined by the procedure for lists.
(define (label name) (append name ": " (read-line)))
