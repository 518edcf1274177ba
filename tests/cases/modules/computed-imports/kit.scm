(define-module (kit) #:export (use-parts))

(eval-when (eval load compile)
  (define parts '(base))
  (for-each (lambda (part)
              (module-use! (module-public-interface (current-module))
                           (resolve-interface `(kit ,part))))
            parts))

(define (use-each names)
  (for-each (lambda (name) (process-use-modules `((,name)))) names))

(define-syntax-rule (use-parts part ...)
  (eval-when (expand load eval)
    (use-each '((kit part) ...))))
