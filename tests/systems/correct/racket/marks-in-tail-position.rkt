; runs in: racket
#lang racket
(define (all) (continuation-mark-set->list (current-continuation-marks) 'k))
(define (immediate) (call-with-immediate-continuation-mark 'k values))
(if (null? (cdr (with-continuation-mark 'k 1 (with-continuation-mark 'k 2 (all))))) (display "@1y ") (display "@1n "))
(if (with-continuation-mark 'k 1 (immediate)) (display "@2y ") (display "@2n "))
(if (with-continuation-mark 'k 1 (car (list (immediate)))) (display "@3y ") (display "@3n "))
(define setting (make-parameter 1))
(if (with-continuation-mark 'k 1 (parameterize ([setting 2]) (immediate))) (display "@4y ") (display "@4n "))
(if (with-continuation-mark 'k 1 (with-handlers ([void void]) (immediate))) (display "@5y ") (display "@5n "))
;; The check of the result makes this call no tail call.
(define/contract (inner) (-> (listof any/c)) (with-continuation-mark 'k 2 (all)))
(if (cadr (with-continuation-mark 'k #f (inner))) (display "@6y ") (display "@6n "))
(if (with-continuation-mark 'k #f (continuation-mark-set-first #f 'k 'default)) (display "@7y ") (display "@7n "))
(if (with-continuation-mark 'a 1 (vector-ref (car (continuation-mark-set->list* (current-continuation-marks) '(a b))) 1)) (display "@8y ") (display "@8n "))
