;;; The everyday part of `syntax-parse`. It turns patterns into the matchers of matchers.scm.
;;; A macro that uses any other part is not expanded.
;;;
;;; An attribute is a pair of its identifier and its depth of ellipses. A syntax class is a keyword whose
;;; compile-time value says whether it splices and lists its attributes, and a procedure beside it.

(define (%racket:is? term symbol) (and (identifier? term) (eq? (syntax->datum term) symbol)))

(define (%racket:spelling identifier) (symbol->string (syntax->datum identifier)))

(define (%racket:beside identifier . parts)
  (datum->syntax identifier (string->symbol (apply string-append parts))))

;; No program has these names, since they hold a space.
(define (%racket:parser-name class) (%racket:beside class (%racket:spelling class) " parser"))
(define (%racket:value-name attribute) (%racket:beside attribute (%racket:spelling attribute) " value"))

(define (%racket:built-in-class name)
  (case (syntax->datum name)
    ((id identifier) #'identifier?)
    ((expr) #'(lambda (term) (not ((%racket:atom-that keyword?) term))))
    ((keyword) #'(%racket:atom-that keyword?))
    ((str string) #'(%racket:atom-that string?))
    ((char) #'(%racket:atom-that char?))
    ((boolean) #'(%racket:atom-that boolean?))
    ((number) #'(%racket:atom-that number?))
    ((integer) #'(%racket:atom-that integer?))
    ((exact-integer) #'(%racket:atom-that exact-integer?))
    ((nat exact-nonnegative-integer) #'(%racket:atom-that (lambda (n) (and (exact-integer? n) (>= n 0)))))
    (else (%not-followed))))

(define (%racket:literal-matcher literal)
  #`(%racket:match-term '_ (lambda (term) (and (identifier? term) (free-identifier=? term #'#,literal)))))

(define (%racket:datum-matcher datum)
  #`(%racket:match-term '_ (lambda (term) (equal? (syntax->datum term) '#,datum))))

;; Calls `receive` with the matchers of the literals by their names, the declared attributes or #f, and the
;; terms after the options.
(define (%racket:with-options terms receive)
  (define (literal make)
    (lambda (entry)
      (syntax-case entry ()
        ((name meant) (cons (syntax->datum #'name) (make #'meant)))
        (name (identifier? #'name) (cons (syntax->datum #'name) (make #'name)))
        (_ (%not-followed)))))
  (let next ((terms terms) (literals '()) (declared #f))
    (syntax-case terms ()
      ((#:literals (entry ...) . rest)
       (next #'rest (append (map (literal %racket:literal-matcher) #'(entry ...)) literals) declared))
      ((#:datum-literals (entry ...) . rest)
       (next #'rest (append (map (literal %racket:datum-matcher) #'(entry ...)) literals) declared))
      ((#:attributes (entry ...) . rest) (next #'rest literals (map %racket:declared-attribute #'(entry ...))))
      ((#:context ignored . rest) (next #'rest literals declared))
      ((#:description ignored . rest) (next #'rest literals declared))
      ((#:opaque . rest) (next #'rest literals declared))
      ((option . rest) ((%racket:atom-that keyword?) #'option) (%not-followed))
      ((clause ...) (receive literals declared #'(clause ...))))))

(define (%racket:declared-attribute entry)
  (syntax-case entry ()
    ((name depth) (cons #'name (syntax->datum #'depth)))
    (name (cons #'name 0))))

;; The code of a pattern's matcher. `class-of` gives a class's compile-time value, or #f. `note!` is told of
;; each attribute that the pattern binds.
(define (%racket:pattern-matcher pattern literals class-of note!)
  (define (variable identifier depth note!)
    (let* ((text (%racket:spelling identifier))
           (colon (list-index (lambda (letter) (char=? letter #\:)) (string->list text)))
           (name (%racket:beside identifier (substring text 0 (or colon (string-length text)))))
           (class (and colon (%racket:beside identifier (substring text (+ colon 1) (string-length text))))))
      (when (or (eqv? colon 0) (string-prefix? "~" text) (string-prefix? "..." text)) (%not-followed))
      (with-class name class depth note!)))
  (define (with-class name class depth note!)
    (define known (and class (class-of class)))
    (define (nested attribute)
      (let ((whole (%racket:beside name (%racket:spelling name) "." (symbol->string (car attribute)))))
        (note! (cons whole (+ depth (cdr attribute))))
        (cons (datum->syntax name (car attribute)) whole)))
    (unless (%racket:is? name '_) (note! (cons name depth)))
    (cond (known #`(%racket:match-class #,(%racket:parser-name class) '#,name #,(car known)
                                        '#,(if (%racket:is? name '_) '() (map nested (cdr known)))))
          (class #`(%racket:match-term '#,name #,(%racket:built-in-class class)))
          (else #`(%racket:match-term '#,name (lambda (term) #t)))))
  (define (operator term)
    (syntax-case term ()
      ((head . rest) (and (identifier? #'head) (string-prefix? "~" (%racket:spelling #'head)))
       (syntax->datum #'head))
      (_ #f)))
  (define (joined combine patterns depth note!)
    (let ((matchers (map (lambda (pattern) (one pattern depth note!)) patterns)))
      (reduce-right (lambda (first second) #`(#,combine #,first #,second)) #f matchers)))
  (define (special pattern depth note!)
    (define name (operator pattern))
    (syntax-case pattern ()
      ((_ . items) (eq? name '~seq) (sequence #'items depth note! (lambda (tail) (%not-followed))))
      ((_ first more ...) (memq name '(~or ~or*)) (joined #'%racket:match-either #'(first more ...) depth note!))
      ((_ first more ...) (eq? name '~and) (joined #'%racket:match-both #'(first more ...) depth note!))
      ((_ inner) (eq? name '~not) #`(%racket:match-not #,(one #'inner depth (lambda (attribute) #f))))
      ((_ datum) (eq? name '~datum) (%racket:datum-matcher #'datum))
      ((_ literal) (eq? name '~literal) (%racket:literal-matcher #'literal))
      ((_ variable class) (and (eq? name '~var) (identifier? #'class)) (with-class #'variable #'class depth note!))
      ((_ inner) (eq? name '~optional) #`(%racket:match-either #,(one #'inner depth note!) %racket:match-nothing))
      ((_ inner #:defaults ((entry value) ...))
       (eq? name '~optional)
       (with-syntax ((((attribute . ignored) ...) (map %racket:declared-attribute #'(entry ...))))
         ;; A default may use the attributes before it, which are not bound until the whole pattern has matched.
         (note! (cons 'unbound-in #'(value ...)))
         #`(%racket:match-either #,(one #'inner depth note!)
                                 (%racket:match-default (lambda () (list (cons 'attribute value) ...))))))
      (_ (%not-followed))))
  (define (repeated pattern least depth note!)
    ;; Before an ellipsis these have another meaning.
    (when (memq (operator pattern) '(~or ~optional)) (%not-followed))
    (let* ((names '())
           (note-too! (lambda (attribute) (set! names (cons (car attribute) names)) (note! attribute)))
           (matcher (one pattern (+ depth 1) note-too!)))
      #`(%racket:match-many #,matcher #,least '#,(filter identifier? names))))
  ;; `dotted!` is told what follows a dot.
  (define (sequence items depth note! dotted!)
    (define (then matcher rest) #`(%racket:match-then #,matcher #,(sequence rest depth note! dotted!)))
    (syntax-case items ()
      (() #'%racket:match-nothing)
      ((item dots . rest) (%racket:is? #'dots '...) (then (repeated #'item 0 depth note!) #'rest))
      ((item dots . rest) (%racket:is? #'dots '...+) (then (repeated #'item 1 depth note!) #'rest))
      ((item . rest) (then (one #'item depth note!) #'rest))
      (tail (begin (dotted! #'tail) #'%racket:match-nothing))))
  (define (one pattern depth note!)
    (define datum (syntax->datum pattern))
    (cond ((and (symbol? datum) (assq datum literals)) => cdr)
          ((symbol? datum) (variable pattern depth note!))
          ((operator pattern) (special pattern depth note!))
          ((or (pair? datum) (null? datum))
           (let* ((ending #'(%racket:match-term '_ %racket:no-terms?))
                  (inside (sequence pattern depth note! (lambda (tail) (set! ending (one tail depth note!))))))
             #`(%racket:match-list #,inside #,ending)))
          ((or (string? datum) (number? datum) (boolean? datum) (char? datum) (keyword? datum))
           (%racket:datum-matcher pattern))
          (else (%not-followed))))
  (one pattern 0 note!))

;; `body`, where each attribute is a pattern variable and has a value for `attribute`. `value-of` gives the
;; code for that value.
(define (%racket:with-attributes attributes value-of body)
  (define (bind attribute body)
    (let* ((name (car attribute))
           (dots #'(... ...))
           (pattern (fold (lambda (level inner) (list inner dots)) name (iota (cdr attribute)))))
      #`(let ((#,(%racket:value-name name) #,(value-of name)))
          (with-syntax ((#,pattern (%racket:for-template #,(%racket:value-name name) #,(cdr attribute))))
            #,body))))
  (fold bind body attributes))

;; The code that matches `terms` with a pattern and its directives, and gives #f if they fail. `finish` gives
;; the code for a match, from the name of the terms that are left, the attributes, and the rest of the clause.
(define (%racket:clause-code terms pattern directives literals class-of finish)
  (define (matching terms pattern known continue)
    (define noted '())
    (define (note! attribute) (set! noted (cons attribute noted)))
    (define matcher (%racket:pattern-matcher pattern literals class-of note!))
    (define attributes
      (delete-duplicates (filter (lambda (entry) (identifier? (car entry))) noted)
                         (lambda (one other) (bound-identifier=? (car one) (car other)))))
    (define names (map (lambda (attribute) (syntax->datum (car attribute))) attributes))
    (define (mentions-one? datum)
      (if (pair? datum) (or (mentions-one? (car datum)) (mentions-one? (cdr datum))) (memq datum names)))
    (define (is-early? entry) (and (eq? (car entry) 'unbound-in) (mentions-one? (syntax->datum (cdr entry)))))
    ;; A matcher tells attributes apart by their spelling.
    (when (or (any is-early? noted) (not (equal? names (delete-duplicates names)))) (%not-followed))
    (with-syntax (((rest found) (generate-temporaries '(rest found))))
      #`(#,matcher #,terms '()
                   (lambda (rest found)
                     #,(%racket:with-attributes attributes
                                                (lambda (name) #`(%racket:attribute '#,name found))
                                                (continue #'rest (append attributes known)))))))
  (define (directed directives left known)
    (syntax-case directives ()
      ((#:with pattern value . more)
       (matching #'(list value) #'pattern known (lambda (none known) (directed #'more left known))))
      ((#:attr entry value . more)
       (let ((attribute (%racket:declared-attribute #'entry)))
         (%racket:with-attributes (list attribute) (lambda (name) #'value) (directed #'more left (cons attribute known)))))
      ((#:when test . more) #`(and test #,(directed #'more left known)))
      ((#:fail-unless test message . more) #`(and test #,(directed #'more left known)))
      ((#:fail-when test message . more) #`(and (not test) #,(directed #'more left known)))
      ((#:do (form ...) . more) #`(let () form ... #,(directed #'more left known)))
      ((other . more) ((%racket:atom-that keyword?) #'other) (%not-followed))
      (_ (finish left known directives))))
  (matching terms pattern '() (lambda (left known) (directed directives left known))))

;; A clause gives its body as a thunk, so that a body whose value is #f does not try the next clause.
(define-syntax racket:syntax-parse
  (lambda (form)
    (lambda (class-of)
      (define (parse subject literals declared clauses)
        (define (clause-code clause)
          (syntax-case clause ()
            ((pattern . directives)
             (%racket:clause-code #'terms #'pattern #'directives literals class-of
                                  (lambda (left attributes body) #`(lambda () . #,body))))))
        #`(let* ((terms (list #,subject))
                 (chosen (or #,@(map clause-code clauses))))
            (if chosen (chosen) (%not-followed))))
      (syntax-case form ()
        ((_ subject . rest) (%racket:with-options #'rest (lambda parts (apply parse #'subject parts))))))))

(define-syntax racket:syntax-parser
  (syntax-rules () ((_ . rest) (lambda (subject) (racket:syntax-parse subject . rest)))))

(define-syntax racket:attribute
  (lambda (form) (syntax-case form () ((_ name) (%racket:value-name #'name)))))

(define-syntax racket:define-syntax-class
  (syntax-rules () ((_ name . rest) (%racket:define-class #f name . rest))))

(define-syntax racket:define-splicing-syntax-class
  (syntax-rules () ((_ name . rest) (%racket:define-class #t name . rest))))

(define-syntax %racket:define-class
  (lambda (form)
    ;; A class that declares no attributes has those that all its variants bind, apart from nested ones.
    (define (common-attributes literals variants)
      (define (bound-by variant)
        (define bound '())
        (syntax-case variant ()
          ((_ pattern . directives)
           (%racket:clause-code #'terms #'pattern #'directives literals (lambda (class) '(#f))
                                (lambda (left attributes rest) (set! bound attributes) #f))))
        (map (lambda (attribute) (cons (syntax->datum (car attribute)) (cdr attribute))) bound))
      (apply lset-intersection equal? (map bound-by variants)))
    (define (definitions is-splicing name rest literals declared variants)
      (define attributes
        (if declared
            (map (lambda (attribute) (cons (syntax->datum (car attribute)) (cdr attribute))) declared)
            (common-attributes literals variants)))
      (with-syntax ((value (datum->syntax name (cons (syntax->datum is-splicing) attributes))))
        #`(begin
            (define-syntax #,name (make-compile-time-value 'value))
            (define (#,(%racket:parser-name name) terms next) (%racket:class-body terms next value . #,rest)))))
    (syntax-case form ()
      ((_ is-splicing name . rest)
       (identifier? #'name)
       (%racket:with-options #'rest (lambda parts (apply definitions #'is-splicing #'name #'rest parts))))
      (_ (%not-followed)))))

;; This is expanded once the classes that it may use are all defined.
(define-syntax %racket:class-body
  (lambda (form)
    (lambda (class-of)
      (syntax-case form ()
        ((_ terms next (is-splicing (exported . depth) ...) . rest)
         (let ((names (syntax->datum #'(exported ...))))
           (define (finish left attributes rest)
             (define (entry name)
               (let ((attribute (find (lambda (attribute) (%racket:is? (car attribute) name)) attributes)))
                 #`(cons '#,(car attribute) #,(%racket:value-name (car attribute)))))
             #`(next #,left (list #,@(map entry names))))
           (%racket:with-options
            #'rest
            (lambda (literals declared variants)
              (define (variant-code variant)
                (syntax-case variant ()
                  ((_ pattern . directives)
                   (%racket:clause-code #'terms #'pattern #'directives literals class-of finish))))
              #`(or #,@(map variant-code variants))))))))))

(define-syntax racket:define-syntax-parser
  (syntax-rules () ((_ name . rest) (define-syntax name (racket:syntax-parser . rest)))))

(define-syntax racket:define-syntax-parse-rule
  (syntax-rules ()
    ((_ (name . pattern) directive ... template)
     (racket:define-syntax-parser name ((ignored . pattern) directive ... (syntax template))))))
