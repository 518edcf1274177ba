;;; RackUnit.

;; Whatever the thunk raises is reported, and the program goes on.
(define (%racket:testing thunk)
  (%guard (lambda () (%racket:may-be-interrupted) (thunk)) (lambda (raised reraise) (%racket:verdict raised))))

;; A check also reports what its operands raise. So the program goes on even if they never return.
(define-syntax %racket:checking
  (syntax-rules () ((_ operand ...) (if (%perhaps?) (void) (%racket:verdict operand ...)))))

(define-syntax racket:check-eq? (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-not-eq? (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-eqv? (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-not-eqv? (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-equal? (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-not-equal? (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-true (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-false (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-not-false (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-= (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-within (syntax-rules () ((_ . operands) (%racket:checking . operands))))
(define-syntax racket:check-regexp-match (syntax-rules () ((_ . operands) (%racket:checking . operands))))

(define-syntax racket:check
  (syntax-rules ()
    ((_ proc left right . message) (%racket:checking (%racket:trying proc left right) . message))))

(define-syntax racket:check-pred
  (syntax-rules () ((_ pred obj . message) (%racket:checking (%racket:trying pred obj) . message))))

(define (%racket:trying proc . operands) (%racket:verdict (apply proc operands) operands))
(define (racket:check-not-exn thunk . message) (%racket:testing (lambda () (thunk) (%racket:verdict))))

;; What is expected is a predicate, or a pattern for the message.
(define (racket:check-exn expected thunk . message)
  (%guard (lambda () (%racket:may-be-interrupted) (thunk) (%racket:verdict))
          (lambda (raised reraise)
            (%racket:testing (lambda () (%racket:verdict (and (procedure? expected) (expected raised))))))))

(define-syntax racket:test-begin
  (syntax-rules () ((_ body ...) (%racket:testing (lambda () (let () (void) body ...))))))

(define-syntax racket:test-case (syntax-rules () ((_ name body ...) (begin name (racket:test-begin body ...)))))

;; A suite is an unknown value, and unknown code runs its tests.
(define-syntax racket:test-suite
  (syntax-rules ()
    ((_ name #:before before . rest) (begin (%escape before) (racket:test-suite name . rest)))
    ((_ name #:after after . rest) (begin (%escape after) (racket:test-suite name . rest)))
    ((_ name test ...) (%outside name (lambda () test ... (void))))))

(define-syntax racket:define-test-suite
  (syntax-rules () ((_ name test ...) (define name (racket:test-suite "" test ...)))))

(define-syntax racket:check-match
  (syntax-rules ()
    ((_ subject pattern) (racket:check-match subject pattern #t))
    ((_ subject pattern test) (racket:test-begin (%racket:verdict (racket:match subject (pattern test) (other #f)))))))

(define-syntax racket:test-eq? (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-eq? part ...)))))
(define-syntax racket:test-eqv? (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-eqv? part ...)))))
(define-syntax racket:test-equal? (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-equal? part ...)))))
(define-syntax racket:test-= (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-= part ...)))))
(define-syntax racket:test-true (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-true part ...)))))
(define-syntax racket:test-false (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-false part ...)))))
(define-syntax racket:test-not-false (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-not-false part ...)))))
(define-syntax racket:test-pred (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-pred part ...)))))
(define-syntax racket:test-exn (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-exn part ...)))))
(define-syntax racket:test-not-exn (syntax-rules () ((_ name part ...) (racket:test-case name (racket:check-not-exn part ...)))))
