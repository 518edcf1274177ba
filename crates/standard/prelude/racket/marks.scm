;;; Racket's continuation marks. Prompts are unknown code, which calls its thunk under unknown marks.
;;; So a prompt tag never hides a mark that is known to be there, and is ignored.

(define-syntax racket:with-continuation-mark
  (syntax-rules ()
    ((_ key value expression) (%with-mark key value (lambda () expression)))))

(define (racket:current-continuation-marks . tag)
  (%record %mark-set (%current-marks)))

(define (racket:continuation-marks continuation . tag)
  (%record %mark-set (%unknown)))

(define (racket:continuation-mark-set? obj)
  (%record? obj %mark-set))

(define (racket:continuation-mark-set->list set key . tag)
  (%marks-under (%marks-in set) key))

(define racket:continuation-mark-set->list*
  (case-lambda
    ((set keys) (%marks-by-frame (%marks-in set) keys #f))
    ((set keys default . tag) (%marks-by-frame (%marks-in set) keys default))))

(define racket:continuation-mark-set-first
  (case-lambda
    ((set key) (%first-mark (if set (%marks-in set) (%current-marks)) key #f))
    ((set key default . tag) (%first-mark (if set (%marks-in set) (%current-marks)) key default))))

(define racket:call-with-immediate-continuation-mark
  (case-lambda
    ((key proc) (%call-with-immediate-mark key #f proc))
    ((key proc default) (%call-with-immediate-mark key default proc))))

(define %racket:mark-key (%record-type 'continuation-mark-key #f '()))

(define (racket:make-continuation-mark-key . name)
  (%record %racket:mark-key))

(define (racket:continuation-mark-key? obj)
  (%record? obj %racket:mark-key))
