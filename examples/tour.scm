(import (scheme base) (scheme write))

(define (double n) (* 2 n))
(define (square n) (* n n))
(define (adder amount) (lambda (n) (+ n amount)))

;; Passes a value through each of the steps in turn.
(define (run steps value verbose?)
  (if (null? steps)
      value
      (let ((step (car steps)))
        (when verbose?
          (display value)
          (display " -> "))
        ;; Hover over `step`, go to its definition, or ask why it gets here.
        (run (cdr steps) (step value) verbose?))))

;; Change false to true, and the faded lines above come back to life.
(display (run (list double (adder 1) square) 3 #f))
(newline)
