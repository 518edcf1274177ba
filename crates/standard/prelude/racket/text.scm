;;; Racket's procedures on text, files and ports that call an argument or take keyword arguments.

(define racket:eof (eof-object))
(define racket:pi 3.141592653589793)

(define (racket:quotient/remainder n1 n2) (values (quotient n1 n2) (remainder n1 n2)))
(define (racket:xor left right) (if left (and (not right) left) right))

;; The rows that these call have no body, so a run ends at them.
(define (racket:~a . parts) (%racket:text parts))
(define (racket:~s . parts) (%racket:text parts))
(define (racket:~v . parts) (%racket:text parts))
(define (racket:~r number . options) (%escape options) (%racket:text '()))
(define (racket:string-trim text . options) (%racket:text '()))
(define (racket:string-replace text from to . options) (%racket:text '()))
(define (racket:string-normalize-spaces text . options) (%racket:text '()))
(define (racket:string-split text . options) (%racket:texts))

(define racket:string-join
  (case-lambda
    ((texts) (string-join texts " "))
    ((texts separator) (string-join texts separator))
    ((texts . options) (%racket:text '()))))

(define (racket:string-prefix? text prefix) (string-prefix? prefix text))
(define (racket:string-suffix? text suffix) (string-suffix? suffix text))
(define (racket:string-contains? text part) (and (string-contains text part) #t))
(define (racket:non-empty-string? obj) (and (string? obj) (> (string-length obj) 0)))

;; A procedure in place of the new text gets the match and its groups.
(define (racket:regexp-replace pattern input insert . options)
  (if (procedure? insert) (%outside insert))
  (%racket:replaced))

(define (racket:regexp-replace* pattern input insert . options) (racket:regexp-replace pattern input insert))

(define (racket:displayln obj . port) (apply display obj port) (apply newline port))
(define (racket:writeln obj . port) (apply write obj port) (apply newline port))

(define (racket:open-input-string text . name) (%escape name) (open-input-string text))
(define (racket:open-output-string . name) (%escape name) (open-output-string))
(define (racket:open-input-file path . options) (%racket:open))
(define (racket:open-output-file path . options) (%racket:open))
(define (racket:call-with-input-file path proc . options) (proc (%racket:open)))
(define (racket:call-with-output-file path proc . options) (proc (%racket:open)))
(define (racket:call-with-input-file* path proc . options) (proc (%racket:open)))
(define (racket:call-with-output-file* path proc . options) (proc (%racket:open)))
(define (racket:with-input-from-file path thunk . options) (%with-current-port 0 (%racket:open) thunk))
(define (racket:with-output-to-file path thunk . options) (%with-current-port 1 (%racket:open) thunk))
(define (racket:file->string path . options) (%racket:text (%racket:open)))
(define (racket:file->lines path . options) (%racket:open) (%racket:texts))

;; In the reader's mode, it can also give a complaint as a string.
(define racket:string->number
  (case-lambda
    ((text) (string->number text))
    ((text radix) (string->number text radix))
    ((text . options) (%outside))))
