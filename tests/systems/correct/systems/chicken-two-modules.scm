; runs in: chicken
(module one (get) (import scheme) (define flag #t) (define (get) flag))
(module two (show) (import scheme (prefix one one:))
  (define flag #f)
  (define (show) (if (one:get) (display "@1y ") (display "@1n "))))
(import two)
(show)
