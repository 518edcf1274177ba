;; A test of one field, through an accessor, chooses among records.
(import (scheme base))
(define-record-type command (make-command name action) command? (name command-name) (action command-action))
(define commands
  (list (make-command 'start #|:start|#(lambda () 1))
        (make-command 'stop #|:stop|#(lambda () 2))))
(define (action-of name)
  (let search ((rest commands))
    (let ((command (car rest)))
      (if (eq? (command-name command) name)
          (command-action command)
          (search (cdr rest))))))
(#|?start|#(action-of 'start))
(#|?stop|#(action-of 'stop))
