;; This comes before any import, which would add to what a program starts with.
(define initial-bindings (append (##sys#current-environment) (##sys#macro-environment)))

(import (only (chicken blob) blob? string->blob)
        (only (chicken keyword) keyword?)
        (only (chicken pathname) make-pathname)
        (only (chicken platform) repository-path))

(define (attempt thunk failure) (handle-exceptions condition failure (thunk)))
(define (make-bytes) (string->blob "abcd"))

(define (own-kind obj)
  (cond ((keyword? obj) 'keyword) ((blob? obj) 'bytevector) (else #f)))

;; A compiled procedure shows its optional parameters as a rest parameter. The compiler's database
;; of types tells them apart.
(define declared-types
  (with-input-from-file (make-pathname (car (repository-path)) "types.db")
    (lambda ()
      (let loop ((entry (read))) (if (eof-object? entry) '() (cons entry (loop (read))))))))

(define (declared-parameters type)
  (cond ((not (pair? type)) #f)
        ((eq? (car type) 'forall) (declared-parameters (caddr type)))
        ((or (vector? (car type)) (eq? (car type) 'procedure))
         (if (symbol? (cadr type)) (caddr type) (cadr type)))
        (else #f)))

(define (declared-most global)
  (let* ((entry (assq global declared-types))
         (parameters (and entry (declared-parameters (cadr entry)))))
    (and (list? parameters)
         (not (memq '#!rest parameters))
         (not (memq '#!key parameters))
         (- (length parameters) (if (memq '#!optional parameters) 1 0)))))

(define (arity global procedure)
  (let ((header (procedure-information procedure)))
    (if (pair? header)
        (let loop ((formals (cdr header)) (least 0))
          (cond ((pair? formals) (loop (cdr formals) (+ least 1)))
                ((null? formals) (list least least))
                ;; Some entries of the database leave out all of the optional parameters.
                (else (let ((most (declared-most global))) (list least (and most (> most least) most))))))
        '(0 #f))))

;; An entry is (name . global) for a variable, and a longer list for a macro.
(define (description entry)
  (if (symbol? (cdr entry))
      (let ((value (attempt (lambda () (eval (cdr entry))) #f)))
        (if (procedure? value) (list 'procedure (arity (cdr entry) value)) '(variable)))
      '(syntax)))

(define known-entries (list (cons '(%chicken) initial-bindings)))

(define (module-entries library)
  (let ((name (if (equal? library '(%chicken-scheme)) 'scheme (##sys#resolve-module-name library #f))))
    ;; Importing into a module of its own loads the library, and leaves this probe's names alone.
    (eval `(module ,(gensym) () (import ,name)))
    (receive (names variables macros) (##sys#module-exports (##sys#find-module name))
      (append variables macros))))

(define (entries library)
  (unless (assoc library known-entries)
    (let ((found (attempt (lambda () (module-entries library)) #f)))
      (set! known-entries (cons (cons library found) known-entries))))
  (cdr (assoc library known-entries)))

(define (look-up library name) (eval (cdr (assq name (entries library)))))

(define (bindings library)
  (let ((found (entries library)))
    (and found (map (lambda (entry) (cons (car entry) (description entry))) found))))
