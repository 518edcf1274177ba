#lang racket
#|:one|#(define (one) 1)
#|:two|#(define (two) 2)
(with-handlers ([procedure? (λ (raised) (#|?one ...|#raised))]) (raise one))
(define escaped (let/ec leave (leave two) one))
(#|?two|#escaped)
;; The guard does not see the first value.
(define setting (make-parameter one (λ (new) two)))
(define current (parameterize ([setting 0]) (setting)))
(#|?one two|#current)
(match-define (list first-one _) (list one two))
(#|?one|#first-one)
