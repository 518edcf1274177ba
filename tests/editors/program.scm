(define-syntax with-total
  (syntax-rules ()
    ((_ name body ...)
     (let ((name 0))
       body ...
       name))))

(define table
  '((apple . 3)
    (pear . 5)))

;; The price of an item, or nothing.
(define (price item)
  (cond ((assq item table)
         => cdr)
        (else
         (display "no such \"item\"")
         0)))

(define (bill items)
  (with-total sum
    (let loop ((rest items)
               (count 0))
      (if (null? rest)
          'done
          (begin
            (set! sum (+ sum
                         (price (car rest))))
            (loop (cdr rest)
                  (+ count 1)))))))
