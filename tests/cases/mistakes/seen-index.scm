(define (at text index) #|!out-of-range|#(string-ref text index))
(display (at "abc" (string-length "abc")))
