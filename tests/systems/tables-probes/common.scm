;;; The part of a probe that every system shares. The system's own file comes first, and defines:
;;;
;;;   (bindings library)       a list of (name . description), or #f if it lacks the library
;;;   (look-up library name)   the value of a name
;;;   (attempt thunk failure)  the thunk's value, or `failure` if it raises
;;;   (own-kind obj)           the kind of an object that R5RS has no predicate for
;;;   (make-bytes)             a bytevector
;;;
;;; A description is (syntax), (variable), or (procedure (least most) ...) with #f for no most.

(define (say . words)
  (for-each (lambda (word) (display word) (display " ")) words)
  (newline))

(define (report-library spelling library)
  (let ((found (bindings library)))
    (cond (found
           (say "library" spelling)
           (for-each (lambda (binding) (say "binding" (symbol->string (car binding)) (cdr binding)))
                     found)))))

(define (kind-of obj)
  (cond ((eq? obj #f) 'false)
        ((eq? obj #t) 'true)
        ((null? obj) 'null)
        ((eof-object? obj) 'eof)
        ((number? obj) (if (and (exact? obj) (integer? obj)) 'integer 'fraction))
        ((char? obj) 'char)
        ((own-kind obj))
        ((symbol? obj) 'symbol)
        ((string? obj) 'string)
        ((pair? obj) 'pair)
        ((vector? obj) 'vector)
        ((procedure? obj) 'procedure)
        ((or (input-port? obj) (output-port? obj)) 'port)
        (else 'other)))

;; Each of `calls` is a list of positions in `samples`, a vector of thunks that make fresh values.
(define (report-calls library name samples calls)
  (let ((procedure (look-up library name)))
    (define (outcome positions)
      (let ((arguments (map (lambda (position) ((vector-ref samples position))) positions)))
        (attempt (lambda ()
                   (call-with-values (lambda () (apply procedure arguments))
                     (lambda results
                       (if (= (length results) 1) (kind-of (car results)) 'values))))
                 'error)))
    (let ((outcomes (map outcome calls)))
      (newline)
      (apply say "outcomes" outcomes))))
