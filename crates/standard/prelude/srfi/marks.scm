;;; Continuation marks: SRFI 157.

(define-syntax with-continuation-mark
  (syntax-rules ()
    ((_ key value expression) (%with-mark key value (lambda () expression)))))

(define %mark-set (%record-type 'continuation-marks #f '(marks)))

(define (%marks-in set)
  (%record-ref set %mark-set 0))

(define (current-continuation-marks)
  (%record %mark-set (%current-marks)))

(define (continuation-marks? obj)
  (%record? obj %mark-set))

(define (continuation-mark-set->list set key)
  (%marks-under (%marks-in set) key))

(define (%first-mark marks key default)
  (let ((found (%marks-under marks key)))
    (if (pair? found) (car found) default)))

(define continuation-mark-set-first
  (case-lambda
    ((set key) (%first-mark (%marks-in set) key #f))
    ((set key default) (%first-mark (%marks-in set) key default))))

;; When run, marks are a list with an item for each frame. An analysis does not know where one frame
;; ends, so it takes each for unknown marks.
(define (%marks-by-frame marks keys default)
  (let loop ((frames (if (%perhaps?) (%unknown) marks)))
    (if (pair? frames)
        (let ((frame (list (car frames))))
          (if (any (lambda (key) (pair? (%marks-under frame key))) keys)
              (cons (list->vector (map (lambda (key) (%first-mark frame key default)) keys))
                    (loop (cdr frames)))
              (loop (cdr frames))))
        '())))

(define continuation-mark-set->list*
  (case-lambda
    ((set keys) (%marks-by-frame (%marks-in set) keys #f))
    ((set keys default) (%marks-by-frame (%marks-in set) keys default))))

(define call-with-immediate-continuation-mark
  (case-lambda
    ((key proc) (%call-with-immediate-mark key #f proc))
    ((key proc default) (%call-with-immediate-mark key default proc))))
