; runs in: guile
(use-modules (srfi srfi-9) (srfi srfi-9 gnu))
(define-record-type <cell> (make-cell seen) cell? (seen cell-seen set-cell-seen!))
(set-record-type-printer! <cell> (lambda (cell port) (set-cell-seen! cell #t)))
(define cell (make-cell #f))
(format #f "~a" (vector (list 1 cell)))
(if (cell-seen cell) (display "@1y ") #|!dead-branch?|#(display "@1n "))
