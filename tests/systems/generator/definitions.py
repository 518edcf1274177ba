"""The definitions that can stand at the top level, in a library, in a loaded file or in a body."""

from __future__ import annotations

from .grammar import CHEZ, GUILE, Definition, Form, place

VARIABLE = Definition(
    "(define $x {T})",
    [*place("T", "$x", "(set! $x VALUE)"), Form("do", "(fluid-let (($x {T})) {do})", CHEZ, 0.5)],
    weight=4,
    is_exportable=False,
)

STATE = [
    VARIABLE,
    Definition("(define $x {T})", [Form("T", "$x", weight=3)], weight=2),
    Definition(
        "(define $x {T})\n(define ($get) $x)\n(define ($set! $new) (set! $x $new))",
        place("T", "($get)", "($set! VALUE)"),
        weight=2,
    ),
    Definition("(define-values ($x $y) (values {T} {any}))", [Form("T", "$x"), Form("any", "$y")], weight=0.5),
    Definition("(define $p (cons {T} {any}))", place("T", "(car $p)", "(set-car! $p VALUE)")),
    Definition("(define $p (list {any} {T}))", place("T", "(cadr $p)", "(set-car! (cdr $p) VALUE)")),
    Definition(
        "(define $v (vector {T} {T}))",
        [
            *place("T", "(vector-ref $v 1)", "(vector-set! $v 1 VALUE)"),
            Form("do", "(vector-set! $v (modulo {int} 2) {T})"),
            Form("do", "(vector-for-each (lambda ($y) {do y:T}) $v)"),
        ],
    ),
    Definition("(define $b (box {T}))", place("T", "(unbox $b)", "(set-box! $b VALUE)")),
    # Two objects from one allocation, and a name for either.
    Definition(
        "(define ($make $x) (list $x))\n"
        "(define $p ($make {T}))\n(define $q ($make {T}))\n(define $r (if {test} $p $q))",
        [*place("T", "(car $p)", "(set-car! $p VALUE)"), *place("T", "(car $r)", "(set-car! $r VALUE)")],
    ),
    Definition(
        "(define ($make $x)\n(lambda ($message) (case $message ((get) $x) (else (lambda ($new) (set! $x $new))))))\n"
        "(define $p ($make {T}))\n(define $q ($make {T}))",
        [*place("T", "($p 'get)", "(($p 'set) VALUE)"), *place("T", "($q 'get)", "(($q 'set) VALUE)")],
    ),
    Definition(
        "(define $l (list (cons 'a {T}) (cons 'b {T})))",
        [*place("T", "(cdr (assq 'b $l))", "(set-cdr! (assq 'b $l) VALUE)"), Form("do", "(set-cdr! (car $l) {T})")],
    ),
    Definition(
        "(define $p (make-parameter {T}))",
        [*place("T", "($p)", "($p VALUE)"), Form("do", "(parameterize (($p {T})) {do})", weight=3)],
    ),
    Definition(
        "(define $p (make-parameter {T} (lambda ($x) {do} {T x:T})))",
        [*place("T", "($p)", "($p VALUE)"), Form("do", "(parameterize (($p {T})) {do})", weight=3)],
        weight=0.5,
        defers=True,
    ),
    Definition(
        "(define $f (make-fluid {T}))",
        [*place("T", "(fluid-ref $f)", "(fluid-set! $f VALUE)"), Form("do", "(with-fluids (($f {T})) {do})")],
        GUILE,
        0.5,
    ),
    Definition("(define $p (delay (begin {do} {T})))", [Form("T", "(force $p)")], weight=0.5, defers=True),
]

TABLES = [
    Definition(
        "(define $t (let (($new (make-hash-table))) (hash-set! $new 'a {T}) $new))",
        [
            *place("T", "(hash-ref $t 'a)", "(hash-set! $t 'a VALUE)"),
            Form("T", "(hash-ref $t {any} {T})"),
            Form("do", "(hash-for-each (lambda ($key $y) {do y:T sealed}) $t)"),
            Form("do", "(set-cdr! (hash-get-handle $t 'a) {T})"),
        ],
        GUILE,
    ),
    Definition(
        "(define $t (make-eq-hashtable))",
        [
            *place("T", "(hashtable-ref $t 'a {T})", "(hashtable-set! $t 'a VALUE)"),
            Form("do", "(hashtable-set! $t {any} {T})"),
            Form("do", "(hashtable-update! $t 'a (lambda ($y) {T y:T}) {T})"),
            Form("do", "(set-cdr! (hashtable-cell $t 'a {T}) {T})"),
            Form("do", "(hashtable-delete! $t 'a)"),
        ],
        CHEZ,
    ),
    # Keys that are lists, and a key that is changed after it was stored.
    Definition(
        "(define $t (make-hash-table))\n(define $k (list 'a 'b))",
        [
            *place("T", "(hash-ref $t (list 'a {any}) {T})", "(hash-set! $t (list 'a {any}) VALUE)"),
            *place("T", "(hash-ref $t '(b (a)) {T})", "(hash-set! $t (list {any} (list 'a)) VALUE)"),
            *place("T", "(hashq-ref $t $k {T})", "(hashq-set! $t $k VALUE)"),
            Form("do", "(set-car! $k {any})"),
        ],
        GUILE,
    ),
    Definition(
        "(define $t (make-hashtable (lambda (_) 0) (if {test} equal? (lambda ($x $y) #t))))",
        [
            *place("T", "(hashtable-ref $t 'a {T})", "(hashtable-set! $t 'b VALUE)"),
            *place("T", "(hashtable-ref (hashtable-copy $t) '(a b) {T})", "(hashtable-set! $t (list {any} 'b) VALUE)"),
        ],
        CHEZ,
    ),
    # A table that the program searches itself.
    Definition(
        "(define $l '())\n(define ($key $entry) (car $entry))\n"
        "(define ($put! $k $x) (set! $l (cons (list $k $x) $l)))\n"
        "(define ($get $k $x)\n(let $loop (($rest $l))\n"
        "(cond ((null? $rest) $x) ((equal? ($key (car $rest)) $k) (cadar $rest)) (else ($loop (cdr $rest))))))",
        [
            *place("T", "($get 'a {T})", "($put! 'a VALUE)"),
            *place("T", "($get (list {any}) {T})", "($put! '(b) VALUE)"),
            Form("do", "($put! {any} {T})"),
            Form("T", "(let (($y (assoc '(b) $l))) (if $y (cadr $y) {T arm}))"),
            Form("do", "(when (pair? $l) (set-car! (car $l) {any}))"),
        ],
        weight=2,
        is_exportable=False,
    ),
]

RECORDS = [
    Definition(
        "(define-record-type $type ($make $first $second) $is? ($first $get $set!) ($second $other))\n"
        "(define $r ($make {T} {any}))",
        [
            *place("T", "($get $r)", "($set! $r VALUE)"),
            Form("any", "($other $r)"),
            Form("test", "($is? (if {test} $r {any}))"),
            Form("T", "($get ($make {T} #f))"),
        ],
        GUILE,
        2,
    ),
    Definition(
        "(define-record-type ($type $make $is?) (fields (mutable $first $get $set!)))\n"
        "(define-record-type ($child $make-child $child?) (parent $type) (fields (immutable $second $other))\n"
        "(protocol (lambda ($base) (lambda ($x) (($base $x) 'c)))))\n"
        "(define $r (if {test} ($make {T}) ($make-child {T})))",
        [
            *place("T", "($get $r)", "($set! $r VALUE)"),
            Form("any", "(and ($child? $r) ($other $r))"),
            Form("test", "($is? (if {test} $r {any}))"),
        ],
        CHEZ,
        2,
    ),
    Definition(
        "(define-condition-type $type &error $is? ($field $get))",
        [Form("T", "(guard ($e (($is? $e) ($get $e))) {do} (raise (condition ($type ($field {T})))))")],
        GUILE,
        0.3,
        is_exportable=False,
    ),
    Definition(
        "(define-condition-type $type &error $make $is? ($field $get))",
        [Form("T", "(guard ($e (($is? $e) ($get $e))) {do} (raise (condition (make-warning) ($make {T}))))")],
        CHEZ,
        0.3,
    ),
]

PROCEDURES = [
    Definition(
        "(define ($f $x $g) {enter}\n{do x=any g:proc0}\n{T x=any g:proc0})",
        [Form("T", "({call}$f {any} {proc0})", weight=3), Form("do", "({call}$f {any} {proc0})", weight=3)],
        weight=4,
        defers=True,
    ),
    Definition("(define ($f) {enter}{do}\n{do})", [Form("do", "({call}$f)", weight=4)], weight=3, defers=True),
    Definition(
        "(define ($f $l) {enter}(set! $l {list l:list})\n(if {test l=list} {T arm} {T arm}))",
        [Form("T", "({call}$f {list})"), Form("do", "({call}$f {list})", weight=3)],
        weight=2,
        defers=True,
    ),
    Definition(
        "(define ($f $l $x) {enter}\n(if (null? $l) $x (let (($y (car $l))) ({call}$f (cdr $l) {T arm x:T y:any}))))",
        [Form("T", "({call}$f {list} {T})", weight=3)],
        defers=True,
    ),
    Definition(
        "(define $f (case-lambda (($x) {enter}({call}$f $x 'b)) (($x $y . $z) {again}{T x:any y:any z:list})))",
        [Form("T", "({call}$f {any})"), Form("T", "({call}$f {any} {any} {any})"), Form("T", "(apply $f 'a {list})")],
        defers=True,
    ),
    Definition(
        "(define* ($f $x #:optional ($y $x) #:key (mode 'a) flag #:rest $z) {enter}\n"
        "(let (($m mode) ($b flag)) {T x:any y:any m:any b:any z:list}))",
        [
            Form("T", "({call}$f {any})"),
            Form("T", "({call}$f {any} {any} #:flag {any})"),
            Form("T", "({call}$f {any} #:mode {any} #:flag {any})"),
            Form("T", "({call}$f {any} #:mode {any} #:mode {any})"),
            Form("T", "(apply $f {any} (if {test} (list #:mode {any}) '()))"),
        ],
        GUILE,
        defers=True,
    ),
    Definition(
        "(define* ($f #:key (action (lambda ($x) $x)) #:allow-other-keys) action)",
        [Form("proc0", "($f #:other {any} #:action {proc0})")],
        GUILE,
        0.5,
    ),
    Definition(
        "(define ($f $x) {enter}{do x:any} (when {test x:any} (raise $x)) {T})",
        [Form("T", "(guard ($e (#t {T arm e:any})) ({call}$f {any}))", weight=3)],
        defers=True,
    ),
]

# Each handler takes only what its own key brings. Often one is never called.
HANDLERS = [
    Definition(
        "(define $entries '())\n"
        "(define ($put! $op $type $item) (set! $entries (cons (list $op $type $item) $entries)))\n"
        "(define ($get $op $type)\n(let $search (($rest $entries))\n(cond ((null? $rest) #f)\n"
        "((and (eq? $op (caar $rest)) (equal? $type (cadar $rest))) (caddar $rest))\n(else ($search (cdr $rest))))))\n"
        "(define ($generic $op . $arguments) (apply ($get $op (map car $arguments)) (map cdr $arguments)))\n"
        "(define $filled (begin\n($put! 'size '(label) (lambda ($x) (string-length $x) {T x:text}))\n"
        "($put! 'size '(square) (lambda ($x) (* $x $x) {T x:int}))))",
        [Form("T", "($generic 'size (cons 'label {text}))", weight=3), Form("T", "($generic 'size (cons 'square 2))")],
        weight=0.7,
        defers=True,
    ),
    Definition(
        "(define $table (list (cons 'one (lambda ($x) {enter}(reverse $x) {T x:list}))\n"
        "(cons 'two (lambda ($x $y) {enter}(+ $x $y) {T x:int}))\n"
        "(cons 'text (lambda ($x) {enter}(string-length $x) {T x:text}))))\n"
        "(define ($get $key) (cdr (assq $key $table)))",
        [
            Form("T", "(let (($h ($get 'one))) ({call}$h {list}))", weight=3),
            Form("T", "(let (($h ($get 'two))) ({call}$h {int} 1))"),
        ],
        weight=0.7,
        defers=True,
    ),
    Definition(
        "(define $table (make-hash-table))\n"
        "(define $filled (begin\n(hash-set! $table 'number (lambda ($x) {enter}(- $x) {T x:int}))\n"
        "(hash-set! $table 'text (lambda ($x) {enter}(string-length $x) {T x:text}))))\n"
        "(define ($send $key $x) (let (($h (hash-ref $table $key))) ({call}$h $x)))",
        [Form("T", "($send 'number {int})", weight=3), Form("T", "($send 'text {text})")],
        GUILE,
        0.5,
        defers=True,
    ),
    Definition(
        "(define $table (vector (lambda ($x) {enter}(- $x) {T x:int})\n"
        "(lambda ($x) {enter}(string-length $x) {T x:text})))\n"
        "(define ($send $x) (let (($h (vector-ref $table (length (filter string? (list $x)))))) ({call}$h $x)))",
        [Form("T", "($send {int})", weight=3), Form("T", "($send {text})")],
        weight=0.5,
        defers=True,
    ),
]

# First-order procedures that run the program's code: by printing, hashing, reading or writing.
HOOKS = [
    Definition(
        "(define-record-type $type ($make $field) $is? ($field $get))\n"
        "(define $done (set-record-type-printer! $type (lambda ($r $port) (let (($x ($get $r))) {do x:T}))))",
        [
            Form("do", "(display ($make {T}) (open-output-string))", weight=3),
            Form("do", '(format #f "~a" (list ($make {T})))'),
            Form("do", "(object->string ($make {T}))"),
        ],
        GUILE,
        0.7,
        defers=True,
    ),
    Definition(
        "(define-record-type ($type $make $is?) (fields (immutable $field $get)))\n"
        "(define $done (record-writer (record-type-descriptor $type)\n"
        "(lambda ($r $port $write) (let (($x ($get $r))) {do x:T}))))",
        [
            Form("do", "(write ($make {T}) (open-output-string))", weight=3),
            Form("do", '(format "~a" (list ($make {T})))'),
        ],
        CHEZ,
        0.7,
        defers=True,
    ),
    Definition(
        '(define $port (make-custom-binary-input-port "in" (lambda ($bytes $start $count) {do} 0) #f #f #f))',
        [Form("do", "(get-u8 $port)", weight=3), Form("test", "(eof-object? (lookahead-u8 $port))")],
        weight=0.7,
        defers=True,
    ),
    Definition(
        '(define $port (make-custom-binary-output-port "out" (lambda ($bytes $start $count) {do} $count) #f #f #f))',
        [Form("do", "(begin (put-u8 $port 1) (flush-output-port $port))", weight=3)],
        weight=0.5,
        defers=True,
    ),
    Definition(
        "(define $t (make-hashtable (lambda ($x) {do x:any} 0) (lambda ($x $y) {do y:any} (eq? $x $y))))",
        [Form("do", "(hashtable-set! $t {any} 0)", weight=3), Form("test", "(hashtable-contains? $t {any})")],
        weight=0.7,
        defers=True,
    ),
]

MACROS = [
    Definition(
        "(define-syntax $first (syntax-rules ()\n((_ $e) $e)\n"
        "((_ $e $more ...) (let ((value $e)) (if value value ($first $more ...))))))",
        [Form("any", "($first {any} {any arm})"), Form("any", "(let ((value {any})) ($first {any} value {any arm}))")],
    ),
    Definition(
        "(define-syntax $choose (syntax-rules (else)\n((_ ($test $result) ... (else $last))\n"
        "(cond ($test $result) ... (else $last)))))",
        [Form("T", "($choose ({test} {T arm}) ({test} {T arm}) (else {T arm}))", weight=3)],
    ),
    Definition(
        "(define-syntax $twice (syntax-rules () ((_ ($x $e) $body) "
        "(begin (let (($x 'a)) $body) (let (($x $e)) $body)))))",
        [Form("do", "($twice ($y {any}) {do y:any probe})", weight=3)],
    ),
    Definition(
        "(define-syntax $swap! (syntax-rules () ((_ $x $y) (let ((old $x)) (set! $x $y) (set! $y old)))))",
        [Form("T", "(let ((old {T}) ($z {T})) ($swap! old $z) {do z=T} old)", weight=2)],
    ),
    # Guile gives the hidden variables of two uses one name at the top level.
    Definition(
        "(define-syntax $define-cell (syntax-rules ()\n((_ $get $set! $init)\n"
        "(begin (define $state $init) (define ($get) $state) (define ($set! $new) (set! $state $new))))))\n"
        "($define-cell $left $left! {T})\n($define-cell $right $right! {T})",
        [*place("T", "($left)", "($left! VALUE)"), *place("T", "($right)", "($right! VALUE)")],
    ),
    Definition(
        "(define-syntax $if-it (lambda (form) (syntax-case form ()\n((head test yes no)\n"
        "(with-syntax ((it (datum->syntax #'head 'it))) #'(let ((it test)) (if it yes no)))))))",
        [Form("T", "($if-it {any} (let (($y it)) {T arm y:any}) {T arm})", weight=3)],
    ),
    Definition(
        "(define-syntax $backwards (lambda (form) (syntax-case form ()\n((_ part ...)\n"
        "(with-syntax (((name ...) (generate-temporaries #'(part ...))))\n"
        "#`(let* ((name part) ...) (list #,@(reverse #'(name ...)))))))))",
        [Form("T", "(car ($backwards {any} {T}))", weight=2), Form("list", "($backwards {any} {any})")],
    ),
    Definition(
        "(define $p (list {T}))\n(define-syntax $x (identifier-syntax (_ (car $p)) ((set! _ $e) (set-car! $p $e))))",
        place("T", "$x", "(set! $x VALUE)"),
        weight=0.7,
    ),
    Definition(
        "(define-macro ($unless test . body) `(if ,test #f (begin ,@body)))",
        [Form("any", "($unless {test} {do arm} {any})", weight=2)],
        GUILE,
        0.5,
    ),
    Definition(
        "(module ($get $set!)\n(define $x {T})\n(define ($get) $x)\n(define ($set! $new) (set! $x $new)))",
        place("T", "($get)", "($set! VALUE)"),
        CHEZ,
        0.5,
    ),
]

DEFINITIONS = STATE + TABLES + RECORDS + PROCEDURES + HANDLERS + HOOKS + MACROS
