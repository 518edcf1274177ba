(import (chezscheme))

(define-structure (span from to) ((size (- to from))))
(check (let ((made (make-span 1 4))) (set-span-from! made 0) (list made (span? made) (span-size made)))
       (#(span 0 4 3) #t 3))

(define-record point (x (immutable y)) ((sum (+ x y))))
(check (let ((made (make-point 1 2))) (set-point-x! made 5) (list (point? made) (point-x made) (point-sum made)))
       (#t 5 3))

(check (record-case '(add 1 2) (negate (a) (- a)) ((add plus) (a b) (+ a b)) (else 0)) 3)
(check (let* ((count 0) (promise (delay (begin (set! count (+ count 1)) count))))
         (list (procedure? promise) (force promise) (promise)))
       (#t 1 1))
(check (begin (putprop 'car 'colour 'red) (list (getprop 'car 'colour) (getprop 'car 'size 0))) (red 0))
(check (begin (remprop 'car 'colour) (getprop 'car 'colour)) #f)
(check (vector-map + '#(1 2) '#(10 20) '#(100 200)) #(111 222))
