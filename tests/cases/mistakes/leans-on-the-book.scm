;; So many names are missing that they must come from elsewhere. Only a plain slip is reported.
(define (ratio a b) (make-rat (numer a) b))
(define (doubled s) (stream-add s (scale-stream s 2)))
(define (count-of s) (accumulate + 0 s))
(define (size items) (#|!unbound-variable|#lenght items))
