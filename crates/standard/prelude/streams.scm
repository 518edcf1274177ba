;;; The streams of SRFI 41, and those of the textbook.

;; A SRFI 41 stream is a boxed promise of the empty list or of (promise-of-head . stream).
(define stream-null (box (make-promise '())))

(define-syntax %lazy-stream
  (syntax-rules () ((_ expression) (box (delay-force (unbox expression))))))

(define-syntax stream-cons
  (syntax-rules () ((_ head tail) (box (make-promise (cons (delay head) (%lazy-stream tail)))))))

(define-syntax stream-lambda
  (syntax-rules () ((_ formals body ...) (lambda formals (%lazy-stream (let () body ...))))))

(define-syntax define-stream
  (syntax-rules () ((_ (name . formals) body ...) (define (name . formals) (%lazy-stream (let () body ...))))))

(define-syntax stream-let
  (syntax-rules () ((_ name bindings body ...) (let name bindings (%lazy-stream (let () body ...))))))

(define-syntax stream
  (syntax-rules ()
    ((_) stream-null)
    ((_ head rest ...) (stream-cons head (stream rest ...)))))

(define-syntax stream-of
  (syntax-rules (in is)
    ((_ expression) (stream expression))
    ((_ expression (variable in source) clause ...)
     (stream-concat (stream-map (lambda (variable) (stream-of expression clause ...)) source)))
    ((_ expression (variable is value) clause ...) (let ((variable value)) (stream-of expression clause ...)))
    ((_ expression test clause ...) (if test (stream-of expression clause ...) stream-null))))

(define (stream-null? obj) (and (stream? obj) (null? (force (unbox obj)))))
(define (stream-pair? obj) (and (stream? obj) (pair? (force (unbox obj)))))
(define (stream-car items) (force (car (force (unbox items)))))
(define (stream-cdr items) (cdr (force (unbox items))))

(define (list->stream items)
  (if (null? items) stream-null (stream-cons (car items) (list->stream (cdr items)))))

(define (port->stream . port)
  (%lazy-stream
   (let ((char (apply read-char port)))
     (if (eof-object? char) stream-null (stream-cons char (apply port->stream port))))))

(define stream->list
  (case-lambda
    ((items) (reverse (stream-fold xcons '() items)))
    ((count items) (stream->list (if count (stream-take count items) items)))))

(define (stream-append . streams) (stream-concat (list->stream streams)))

(define (stream-concat streams)
  (stream-let loop ((front stream-null) (streams streams))
    (cond ((stream-pair? front) (stream-cons (stream-car front) (loop (stream-cdr front) streams)))
          ((stream-pair? streams) (loop (stream-car streams) (stream-cdr streams)))
          (else stream-null))))

(define (stream-constant . items) (list->stream (apply circular-list items)))

(define (stream-drop count items)
  (%lazy-stream (if (and (> count 0) (stream-pair? items)) (stream-drop (- count 1) (stream-cdr items)) items)))

(define (stream-drop-while pred items)
  (%lazy-stream
   (if (and (stream-pair? items) (pred (stream-car items))) (stream-drop-while pred (stream-cdr items)) items)))

(define (stream-filter pred items)
  (stream-let loop ((items items))
    (cond ((stream-null? items) stream-null)
          ((pred (stream-car items)) (stream-cons (stream-car items) (loop (stream-cdr items))))
          (else (loop (stream-cdr items))))))

(define (stream-fold proc result items)
  (if (stream-null? items) result (stream-fold proc (proc result (stream-car items)) (stream-cdr items))))

(define stream-for-each
  (case-lambda
    ((proc items) (do ((items items (stream-cdr items))) ((stream-null? items)) (proc (stream-car items))))
    ((proc . streams) (stream-for-each (%spreading proc) (apply stream-zip streams)))))

(define stream-map
  (case-lambda
    ((proc items)
     (stream-let loop ((items items))
       (if (stream-null? items) stream-null (stream-cons (proc (stream-car items)) (loop (stream-cdr items))))))
    ((proc . streams) (stream-map (%spreading proc) (apply stream-zip streams)))))

(define (stream-zip . streams)
  (stream-let loop ((streams streams))
    (if (any stream-null? streams)
        stream-null
        (stream-cons (map stream-car streams) (loop (map stream-cdr streams))))))

(define (stream-from start . step)
  (stream-iterate (lambda (number) (+ number (if (pair? step) (car step) 1))) start))

(define (stream-iterate proc obj) (stream-cons obj (stream-iterate proc (proc obj))))
(define (stream-length items) (stream-fold (lambda (count item) (+ count 1)) 0 items))

(define (stream-range start end . step)
  (let ((step (cond ((pair? step) (car step)) ((< start end) 1) (else -1))))
    (stream-take-while (lambda (number) (if (> step 0) (< number end) (> number end))) (stream-from start step))))

(define (stream-ref items index) (stream-car (stream-drop index items)))
(define (stream-reverse items) (%lazy-stream (list->stream (stream-fold xcons '() items))))

(define (stream-scan proc result items)
  (stream-cons result
               (if (stream-null? items)
                   stream-null
                   (stream-scan proc (proc result (stream-car items)) (stream-cdr items)))))

(define (stream-take count items)
  (%lazy-stream
   (if (and (> count 0) (stream-pair? items))
       (stream-cons (stream-car items) (stream-take (- count 1) (stream-cdr items)))
       stream-null)))

(define (stream-take-while pred items)
  (%lazy-stream
   (if (and (stream-pair? items) (pred (stream-car items)))
       (stream-cons (stream-car items) (stream-take-while pred (stream-cdr items)))
       stream-null)))

(define (stream-unfold element more? next seed)
  (stream-map element (stream-take-while more? (stream-iterate next seed))))

;; A textbook stream is the empty list or (head . promise-of-stream).
(define the-empty-stream '())
(define stream-nil '())
(define (mit:stream-cdr items) (force (cdr items)))
(define (mit:stream . items) (mit:list->stream items))

(define (mit:list->stream items)
  (if (null? items) '() (cons (car items) (delay (mit:list->stream (cdr items))))))

(define mit:stream->list
  (case-lambda
    ((items) (if (pair? items) (cons (car items) (mit:stream->list (mit:stream-cdr items))) '()))
    ((items count) (mit:stream->list (stream-head items count)))))

(define (stream-head items count)
  (if (and (> count 0) (pair? items))
      (let ((rest (stream-head (mit:stream-cdr items) (- count 1))))
        (cons (car items) (delay rest)))
      '()))

(define (stream-tail items count)
  (if (> count 0) (stream-tail (mit:stream-cdr items) (- count 1)) items))

(define (mit:stream-ref items index) (car (stream-tail items index)))

(define mit:stream-map
  (case-lambda
    ((proc items)
     (let loop ((items items))
       (if (pair? items) (cons (proc (car items)) (delay (loop (mit:stream-cdr items)))) '())))
    ((proc . streams)
     (let loop ((streams streams))
       (if (%all-pairs? streams)
           (cons (apply proc (%cars streams)) (delay (loop (map mit:stream-cdr streams))))
           '())))))

(define (mit:stream-filter pred items)
  (cond ((not (pair? items)) '())
        ((pred (car items)) (cons (car items) (delay (mit:stream-filter pred (mit:stream-cdr items)))))
        (else (mit:stream-filter pred (mit:stream-cdr items)))))

(define (mit:stream-for-each proc . streams)
  (when (%all-pairs? streams)
    (apply proc (%cars streams))
    (apply mit:stream-for-each proc (map mit:stream-cdr streams))))
