(import (scheme base) (scheme case-lambda) (scheme eval) (scheme lazy) (scheme repl) (chibi test))
(test-begin)

;; Re-entering an operand leaves the lists of earlier returns alone.
(test '((a 2 z) (a 1 z) (a 0 z))
      (let ((again #f) (results '()))
        (let ((result (list 'a (call/cc (lambda (k) (set! again k) 0)) 'z)))
          (set! results (cons result results))
          (if (< (cadr result) 2) (again (+ (cadr result) 1)) results))))

(test '(in body out in body out)
      (let ((log '()) (again #f))
        (define (note! event) (set! log (cons event log)))
        (dynamic-wind (lambda () (note! 'in))
                      (lambda () (call/cc (lambda (k) (set! again k))) (note! 'body))
                      (lambda () (note! 'out)))
        (if (< (length log) 6) (again #f) (reverse log))))

(test-values (values 1 2 3) (call/cc (lambda (k) (apply k 1 '(2 3)))))
(test '(none one (2 3)) (let ((f (case-lambda (() 'none) ((x) 'one) ((x . more) more)))) (list (f) (f 1) (f 1 2 3))))
(test 50005000 (let sum ((n 10000)) (if (zero? n) 0 (+ n (sum (- n 1))))))

(test 11 (with-exception-handler (lambda (n) (* n 2)) (lambda () (+ 1 (raise-continuable 5)))))
(test 'outer (guard (e ((symbol? e) 'outer)) (guard (e ((string? e) 'inner)) (raise 'x))))
(test '("car: expected a pair, got" (7))
      (guard (e (#t (list (error-object-message e) (error-object-irritants e)))) (car 7)))
(test-error (with-exception-handler (lambda (e) 'ignored) (lambda () (raise 'x))))
(test-error (letrec ((early late) (late 1)) early))
(test-error ((lambda (x) x)))
(test-error (apply + 1 2))

(define width (make-parameter 1 (lambda (n) (* n 10))))
(test '(20 10) (let* ((inside (parameterize ((width 2)) (width)))) (list inside (width))))
(test 1 (let* ((count 0) (once (delay (begin (set! count (+ count 1)) count)))) (force once) (force once)))

(test '(2 4) (eval '(map (lambda (n) (* 2 n)) '(1 2)) (environment '(scheme base))))
(test 3 (eval '(s:+ 1 2) (environment '(prefix (scheme base) s:))))
(test 'left (call/cc (lambda (k) ((eval '(lambda (leave) (leave 'left)) (environment '(scheme base))) k))))
(test 10 (begin (eval '(define seen (width)) (interaction-environment)) (eval 'seen (interaction-environment))))
(test-error (eval '(car '(1)) (environment '(only (scheme base) quote))))
(test-error (eval '(if) (environment '(scheme base))))

(test-end)
