; runs in: chez
(import (chezscheme))
(define (f s) (if (box? (read (open-input-string s))) (display "@1y ") #|!dead-branch?|#(display "@1n ")))
(f "#&1")
