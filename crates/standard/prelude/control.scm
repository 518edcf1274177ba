;;; Continuations, exceptions, parameters and promises.

;; The active calls of dynamic-wind, innermost first, each as (before . after).
(define %winders '())

(define (%rewind target)
  (cond ((eq? %winders target))
        ((> (length %winders) (length target))
         (let ((after (cdar %winders)))
           (set! %winders (cdr %winders))
           (after)
           (%rewind target)))
        (else
         (%rewind (cdr target))
         ((caar target))
         (set! %winders target))))

(define (call-with-current-continuation proc)
  (let ((winders %winders))
    (%call/cc
     (lambda (return)
       (proc (case-lambda
               ((result)
                (if (eq? %winders winders) #f (%rewind winders))
                (return result))
               (results
                (%rewind winders)
                (apply return results))))))))

;; Returns the values of the thunk, once `finish` has run.
(define (%finishing thunk finish)
  (call-with-values thunk
    (case-lambda
      ((result) (finish) result)
      (results (finish) (apply values results)))))

(define (dynamic-wind before thunk after)
  (let ((outside %winders))
    (before)
    ;; Code that an analysis cannot see may leave and come back by continuations of its own.
    (%escape (lambda () (after) #f))
    (%escape (lambda () (before) #f))
    (set! %winders (cons (cons before after) outside))
    (%finishing thunk (lambda () (set! %winders outside) (after)))))

(define exit
  (case-lambda
    (() (%rewind '()) (emergency-exit))
    ((status . ignored) (%rewind '()) (emergency-exit status))))

(define (error message . irritants)
  (raise (%make-error message irritants)))

;; The clauses run where the guard is. If none applies, control goes back to the raise to try the next handler.
(define (%guard body clauses)
  (let ((outside %winders))
    (%call/cc
     (lambda (return)
       ((%call/cc
         (lambda (leave)
           (with-exception-handler
            (lambda (condition)
              (let ((inside %winders))
                (%call/cc
                 (lambda (resume)
                   (%rewind outside)
                   (leave (lambda () (clauses condition (lambda () (%rewind inside) (resume #f)))))))
                (raise-continuable condition)))
            (lambda () (call-with-values body return))))))))))

;; A parameter object tells requests apart by their number of arguments. None reads it, and one assigns
;; it, as in Chez and Guile, which returns the old value. Two convert a value, and three exchange its
;; value for another.
(define make-parameter
  (case-lambda
    ((value)
     (case-lambda
       (() value)
       ((new) (let ((old value)) (set! value new) (if (%perhaps?) old)))
       ((new convert) new)
       ((new exchange raw) (let ((old value)) (set! value new) old))))
    ((init converter)
     (let ((value (converter init)))
       (case-lambda
         (() value)
         ((new) (let ((old value)) (set! value (converter new)) (if (%perhaps?) old)))
         ((new convert) (converter new))
         ((new exchange raw) (let ((old value)) (set! value new) old)))))))

(define (%parameter-convert parameter value)
  (parameter value #t))

(define (%parameterize parameter value body)
  (let ((exchange! (lambda () (set! value (parameter value #t #t)))))
    (dynamic-wind exchange! body exchange!)))

;; The machine holds the current ports, so that `display` and its kin stay first-order.
(define (%port-request which request)
  (if (and (pair? (cdr request)) (null? (cddr request)))
      (car request)
      (let ((old (%current-port which)))
        (%set-current-port! which (car request))
        old)))

(define current-input-port
  (case-lambda (() (%current-port 0)) (request (%port-request 0 request))))

(define current-output-port
  (case-lambda (() (%current-port 1)) (request (%port-request 1 request))))

(define current-error-port
  (case-lambda (() (%current-port 2)) (request (%port-request 2 request))))

(define (call-with-port port proc)
  (%finishing (lambda () (proc port)) (lambda () (close-port port))))

(define (call-with-input-file filename proc . options)
  (call-with-port (open-input-file filename) proc))

(define (call-with-output-file filename proc . options)
  (call-with-port (open-output-file filename) proc))

(define (%with-current-port which port thunk)
  (let ((exchange! (lambda ()
                     (let ((old (%current-port which)))
                       (%set-current-port! which port)
                       (set! port old)))))
    (dynamic-wind exchange! thunk exchange!)))

(define (with-input-from-file filename thunk . options)
  (let ((port (open-input-file filename)))
    (%finishing (lambda () (%with-current-port 0 port thunk)) (lambda () (close-port port)))))

(define (with-output-to-file filename thunk . options)
  (let ((port (open-output-file filename)))
    (%finishing (lambda () (%with-current-port 1 port thunk)) (lambda () (close-port port)))))

;; A promise's state is (work) until it is forced and (work value) afterwards, so that thunks and values
;; never mix. The work is a thunk that gives the value, or a list of one that gives another promise.
(define (%delay thunk)
  (%promise (cons thunk '())))

(define (%delay-force thunk)
  (%promise (cons (cons thunk '()) '())))

(define (make-promise obj)
  (if (promise? obj) obj (%promise (cons #f (cons obj '())))))

;; The work may force this same promise, and then the first value stands.
(define (force promise)
  (if (promise? promise)
      (let ((work (car (%promise-state promise))))
        (cond ((pair? (cdr (%promise-state promise))) (cadr (%promise-state promise)))
              ((pair? work)
               (let* ((next ((car work))) (state (%promise-state promise)))
                 (when (null? (cdr state))
                   (set-car! state (car (%promise-state next)))
                   (set-cdr! state (cdr (%promise-state next)))
                   (%set-promise-state! next state))
                 (force promise)))
              (else
               (let* ((value (work)) (state (%promise-state promise)))
                 (when (null? (cdr state))
                   (set-car! state #f)
                   (set-cdr! state (cons value '())))
                 (cadr state)))))
      ;; To Chez, any thunk is a promise.
      (if (and (%perhaps?) (procedure? promise)) (promise) promise)))

;; The value that follows a keyword in the rest of a call's arguments. If the keyword is repeated,
;; Guile takes the last value and other systems the first.
(define (%keyword-ref arguments keyword default)
  (cond ((not (and (pair? arguments) (pair? (cdr arguments)))) (default))
        ((eq? (car arguments) keyword)
         (let ((value (cadr arguments)))
           (if (%perhaps?) value (%keyword-ref (cddr arguments) keyword (lambda () value)))))
        (else (%keyword-ref (cddr arguments) keyword default))))
