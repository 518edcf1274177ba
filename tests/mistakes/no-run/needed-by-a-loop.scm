;; An inner loop needs a number of a parameter of the procedure around it.
(define (repeat title times)
  (let loop ((i 0))
    (when (< i times)
      (display title)
      (loop (+ i 1)))))
(define (greet name) (repeat 3 (string-append "hello " name)))
(define (other title times) (repeat title times))
