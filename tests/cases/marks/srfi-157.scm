(import (scheme base) (scheme write) (srfi 157))

(define (mark key) (continuation-mark-set-first (current-continuation-marks) key))

;; A closure in a mark is followed, and an inner mark hides an outer one.
#|:outer|# (define (outer) 'outer)
#|:inner|# (define (inner) 'inner)
#|:other|# (define (other) 'other)
(define (report)
  (let ((reporter (continuation-mark-set-first (current-continuation-marks) 'reporter)))
    (#|?inner|# reporter)))
(define (report-all)
  (for-each (lambda (reporter) (#|?inner outer|# reporter))
            (continuation-mark-set->list (current-continuation-marks) 'reporter)))
(with-continuation-mark 'reporter outer
  (list (with-continuation-mark 'reporter inner
          (with-continuation-mark 'spare other (list (report) (report-all))))))

;; The permission is on every stack that leads here.
(define (erase)
  (if (continuation-mark-set-first (current-continuation-marks) 'permitted)
      (display "erased")
      #|!dead-branch|# (display "refused")))
(define (tidy) (erase) (newline))
(with-continuation-mark 'permitted #t (tidy))

;; This one is on only some.
(define (send)
  (if (mark 'trusted) (display "sent") (display "refused")))
(with-continuation-mark 'trusted #t (send))
(send)
