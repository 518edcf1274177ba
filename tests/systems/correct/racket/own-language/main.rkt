; runs in: racket
#lang s-exp "language.rkt"
(if (pair? 1) (display "@1y ") (display "@1n "))
(car 5)
