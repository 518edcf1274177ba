#lang racket
;; Nothing here is reported: the branches of a standard macro are not the user's.
(require rackunit)
(provide walk)
(for ([x '()]) (display x))
(for/vector #:length 1 ([x (in-naturals)]) x)
(define (walk items)
  (for ([(key value) items]) (if key (display value) (newline)))
  (for/fold ([kept 0] [dropped 0] #:result kept) ([x items]) (values x dropped)))
;; A break can end a loop that has no other way out.
(define stopped? #f)
(define (wait) (with-handlers ([exn:break? (λ (_) (set! stopped? #t))]) (let loop () (loop))))
(define (report) (wait) (when stopped? (display "stopped")))
(provide report)
(parameterize ([current-directory "."]) (map (curry cons 1) '(2)))
(sort '((2) (1)) < #:key car #:cache-keys? #t)
(check-exn exn:fail? (λ () (car 1)))
(with-handlers ([exn:fail? void]) (car 1))
(for-each check-equal? '(1) '(1))
;; A jump does not come back.
(define (head-of x) (let/cc return (unless (pair? x) (return #f)) (car x)))
(head-of 5)
;; A pattern that is not followed still binds a name that Racket has too.
(define (size-of thing) (match thing [(struct date (count _ _ _ _ _ _ _ _ _)) (make-vector count)] [(hash-table (first _)) (+ first 1)]))
(provide size-of)
;; A backslash makes a space a part of a symbol.
(symbol->string 'two\ words)
