;; Guile loads this. Other code, such as an extension in C, may define the second name.
(define-module (shapes) #:export (area1 area2))
(define (area1 side) (* side side))
