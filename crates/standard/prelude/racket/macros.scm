;;; What Racket's macro transformers use. The expander answers the opaque rows that these call.

(define-syntax racket:syntax/loc (syntax-rules () ((_ place template) (begin place (syntax template)))))
(define-syntax racket:quasisyntax/loc (syntax-rules () ((_ place template) (begin place (quasisyntax template)))))

(define-syntax racket:with-syntax*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (first . others) body ...) (with-syntax (first) (racket:with-syntax* others body ...)))))

(define-syntax racket:define-syntaxes
  (syntax-rules ()
    ((_ (name) transformer) (define-syntax name transformer))
    ((_ . parts) (%define-unmodelled . parts))))

(define (racket:syntax-e form)
  (let ((datum (syntax->datum form)))
    (cond ((list? datum) (racket:syntax->list form))
          ((or (pair? datum) (vector? datum)) (%outside form))
          (else datum))))

(define (racket:format-symbol template . parts)
  (string->symbol (apply format template (map (lambda (part) (if (identifier? part) (syntax->datum part) part)) parts))))

;; Its keyword arguments give only a place and properties.
(define (racket:format-id context template . parts)
  (%escape parts)
  (datum->syntax context (apply racket:format-symbol template (%before-keywords parts))))

(define (racket:generate-temporary . base) (car (generate-temporaries '(base))))
