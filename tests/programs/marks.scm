(import (scheme base) (srfi 157) (chibi test))
(test-begin)

(define (all key) (continuation-mark-set->list (current-continuation-marks) key))
(define (first key) (continuation-mark-set-first (current-continuation-marks) key 'none))
(define (immediate key) (call-with-immediate-continuation-mark key (lambda (value) value) 'none))

(test '() (all 'k))
(test #f (continuation-mark-set-first (current-continuation-marks) 'k))
(test '(#t #f) (list (continuation-marks? (current-continuation-marks)) (continuation-marks? '())))

;; A mark replaces the one before in tail position, and only there.
(test '(2) (with-continuation-mark 'k 1 (with-continuation-mark 'k 2 (all 'k))))
(test '((2 1)) (with-continuation-mark 'k 1 (list (with-continuation-mark 'k 2 (all 'k)))))
(test '(1) (with-continuation-mark 'k 1 (with-continuation-mark 'j 2 (all 'k))))
(test '(1) (let loop ((n 10000)) (if (zero? n) (all 'k) (with-continuation-mark 'k n (loop (- n 1))))))
(test '(2) (with-continuation-mark 'k 1 (apply (lambda () (with-continuation-mark 'k 2 (all 'k))) '())))
(test '(2) (with-continuation-mark 'k 1 (call/cc (lambda (k) (with-continuation-mark 'k 2 (all 'k))))))
(test 1 (with-continuation-mark 'k 1 (begin (with-continuation-mark 'k 2 #f) (first 'k))))
(test-values (values 1 2) (with-continuation-mark 'k 0 (values 1 2)))

(test 1 (with-continuation-mark 'k 1 (immediate 'k)))
(test '(none) (with-continuation-mark 'k 1 (list (immediate 'k))))

(test '((#(3 -) #(1 2)))
      (with-continuation-mark 'a 1
        (with-continuation-mark 'b 2
          (list (with-continuation-mark 'c 0
                  (car (list (with-continuation-mark 'a 3
                               (continuation-mark-set->list* (current-continuation-marks) '(a b) '-)))))))))

;; Keys are compared by identity.
(test 'none (with-continuation-mark (list 'k) 1 (first (list 'k))))

;; A continuation keeps the marks that it was captured with.
(test '(1 1)
      (let ((again #f) (seen '()))
        (with-continuation-mark 'k 1
          (begin
            (call/cc (lambda (k) (set! again k)))
            (set! seen (cons (first 'k) seen))
            (with-continuation-mark 'k 2 (if (null? (cdr seen)) (again #f) seen))))))

;; A handler sees the marks of the raise, and the clauses of a guard those of the guard.
(test 2 (with-continuation-mark 'k 1
          (with-exception-handler
           (lambda (condition) (first 'k))
           (lambda () (with-continuation-mark 'k 2 (raise-continuable 'oops))))))
(test 1 (with-continuation-mark 'k 1 (guard (condition (#t (first 'k))) (with-continuation-mark 'k 2 (raise 'oops)))))

(test-end)
