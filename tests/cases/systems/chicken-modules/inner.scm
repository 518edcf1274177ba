(module inner * (import scheme)
  #|:inc|#(define (inc n) (+ n 1)))
