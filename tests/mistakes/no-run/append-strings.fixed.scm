(define (label name) (string-append name ": " (read-line)))
