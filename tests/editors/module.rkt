;; The first line does not say what this file is.
#lang racket
(struct job (run))
(define (start it #:loud? [loud? #f] quiet?)
  (if quiet? ((job-run it)) (displayln "starting")))
(start (job void) #t)
