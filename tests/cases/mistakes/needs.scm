;; Nothing calls these, so each report holds for any caller.
(define (first-word words) (string-upcase (car words)))
(define (shout) #|!wrong-type|#(first-word "hello"))
(define (twice items) (car items) #|!not-a-procedure|#(items))
(define (swapped items) (if (pair? items) '() #|!wrong-type|#(cdr items)))
(define (total items) (if (null? items) '() #|!wrong-type|#(+ (car items) (total (cdr items)))))
(define (sum-of-three) (total '(1 2 3)))
(define (shown x) #|!wrong-type|#(+ 1 (display x)))
