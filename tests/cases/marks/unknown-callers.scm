(define-library (audit)
  (export audited audit)
  (import (scheme base) (srfi 157))
  (begin
    (define-record-type key (make-key) key?)
    (define private (make-key))
    #|:note|# (define (note) 'noted)

    (define (audited thunk)
      (with-continuation-mark 'audited #t
        (with-continuation-mark private note (thunk))))

    ;; A caller may mark the stack with the symbol, and not with a key that it was never given.
    (define (audit)
      (let ((public (continuation-mark-set-first (current-continuation-marks) 'audited #t))
            (own (continuation-mark-set-first (current-continuation-marks) private note)))
        (list (if (boolean? public) 'ours 'theirs)
              (if (procedure? own) (#|?note|# own) #|!dead-branch|# 'theirs))))))
