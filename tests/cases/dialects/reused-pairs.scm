;; A linear-update procedure changes the list that it is given.
(import (scheme base) (scheme read) (srfi 1))
(define (main)
  (let ((front (list #|:a|#(lambda () 1))) (numbers (list 1 2)))
    (append! front (list #|:b|#(lambda () 2)))
    (#|?b ...|#(cadr front))
    (reverse! numbers)
    (if (null? (cdr numbers)) 'turned 'copied)))
(main)
