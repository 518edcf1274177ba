#lang racket/base

(define permission (make-continuation-mark-key 'permission))
(define logger (make-continuation-mark-key 'logger))

#|:to-screen|# (define (to-screen text) (display text))
#|:grant|# (define (grant) 'granted)

(define (erase)
  (define log (continuation-mark-set-first #f logger))
  (if (continuation-mark-set-first #f permission)
      (#|?to-screen|# log "erased")
      #|!dead-branch|# (display "refused")))

(with-continuation-mark logger to-screen
  (with-continuation-mark permission grant
    (erase)))
