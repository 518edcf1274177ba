; runs in: mit
(define (answer key) (case key ((YES) (display "@1y ")) (else (display "@1n "))))
(answer 'yes)
