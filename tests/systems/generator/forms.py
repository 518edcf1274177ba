"""The expressions that can stand anywhere."""

from __future__ import annotations

from .grammar import CHEZ, GUILE, Form

# The simplest form of each kind, which shrinking puts in place of others.
SIMPLEST = {
    "any": "'a",
    "int": "0",
    "text": '"s"',
    "list": "'()",
    "proc0": "(lambda ($x) {enter}$x)",
    "proc1": "(lambda ($x) {enter}$x)",
    "test": "(null? (command-line))",
    "do": "0",
}

# How a value that was just read, in `$x`, is looked at.
PROBES = {
    "any": [
        "(if $x {do arm} {do arm})",
        "(if (eq? $x 'a) {do arm} {do arm})",
        "(if (symbol? $x) {do arm} {do arm})",
        "(case $x ((a) {do arm}) ((b #f) {do arm}) (else {do arm}))",
    ],
    "int": ["(if (= $x 0) {do arm} {do arm})", "(if (> $x 1) {do arm} {do arm})"],
    "text": ['(if (equal? $x "s") {do arm} {do arm})'],
    "list": ["(if (null? $x) {do arm} {do arm})"],
    "proc0": ["({call}$x {any})"],
    "proc1": ["({call}$x {any})"],
}

DATA = [
    *(Form("any", text, weight=2) for text in ["'a", "'b", "'c", "#f", "#f", "#t"]),
    *(Form("any", text, weight=0.4) for text in ["{int}", "{text}", "{list}", "{proc0}", "{test}"]),
    Form("any", "(cons {any} {any})", weight=0.5),
    *(Form("int", text) for text in ["0", "1", "2", "(+ {int} 1)", "(length {list})", "(string-length {text})"]),
    *(Form("text", text) for text in ['"s"', '""', '"a-b"', "(number->string {int})", '(string-append {text} "-")']),
    *(Form("list", text) for text in ["'()", "'(a b)", "(list {any})", "(list {any} {any} {any})"]),
    *(Form("list", text, weight=0.5) for text in ["(cons {any} {list})", "(reverse {list})", "`(a ,{any} ,@{list})"]),
    Form("list", "(append {list} {list})", weight=0.5),
    Form("list", "(string-split {text} #\\-)", GUILE),
    Form("do", "0", weight=0.1),
]

TESTS = [
    Form("test", "{any}", weight=4),
    Form("test", "(eq? {any} 'a)", weight=3),
    *(Form("test", f"({name} {{any}})") for name in ["not", "symbol?", "pair?", "procedure?", "boolean?"]),
    Form("test", "(null? {list})"),
    Form("test", "(< {int} {int})"),
    Form("test", "(eqv? {any} {any})"),
    Form("test", "(equal? {list} {list})", weight=0.5),
    Form("test", "(memq {any} '(a #f))"),
    Form("test", "(memq 'b {list})"),
    Form("test", "(and {test} {test arm})"),
    Form("test", "(or {test} {test arm})"),
    Form("test", "(null? (command-line))"),
    Form("test", "(pair? (command-line))"),
]

BRANCHES = [
    Form("T", "(if {test}\n{T arm}\n{T arm})", weight=3),
    Form("T", "(cond ({test} {T arm})\n({test} => (lambda ($x) {T arm x:any}))\n(else {T arm}))", weight=0.5),
    Form("T", "(case {any} ((a) {T arm})\n((b c) {T arm})\n(else {T arm}))", weight=0.5),
    Form("T", "(let (($x {any}))\n(if (pair? $x) (let (($y (car $x))) {T arm y:any}) {T arm x:any}))", weight=0.3),
    Form("T", "(let (($x {any}))\n(if (string? $x) {T arm x:text} {T arm x:any}))", weight=0.3),
    Form("T", "(let (($x {any}))\n(if (symbol? $x) (begin {do x=any} {T arm x=any}) {T arm x=any}))", weight=0.5),
    Form("T", "(let (($x (assq {any} (list (cons 'a {T}) (cons 'b {T})))))\n(if $x (cdr $x) {T arm}))", weight=0.4),
    Form("do", "(when {test} {do arm})"),
    Form("do", "(unless {test} {do arm})"),
]

BINDINGS = [
    Form("T", "(let (($x {any})) {T x:any})", weight=0.5),
    Form("T", "(let (($x {any}))\n{do x=any}\n{T x=any})"),
    Form("T", "(let ()\n{definitions}\n{do}\n{do}\n{T})", weight=1.5),
    Form("T", "(begin {do}\n{T})"),
    Form("T", "(let-values ((($x . $y) (values {any} {any}))) {T x:any y:list})", weight=0.2),
    Form("T", "(let () (define-values ($x . $y) (apply values {any} {list}))\n{T x=any y:list})", weight=0.3),
    Form("T", "(apply (lambda ($x . $y) {T x:any y:list}) {any} {list})", weight=0.2),
    Form("T", "(let $loop (($n 0) ($x {T}))\n(if (< $n 2) ($loop (+ $n 1) {T arm x:T}) $x))", weight=0.5),
    Form("do", "(do (($n 0 (+ $n 1))) ((= $n 2)) {do n:int})", weight=0.5),
    Form("do", "{any}"),
]

PROCEDURES = [
    Form("proc0", "(lambda ($x) {enter}{any x:any rank0})", weight=4),
    Form("proc0", "(lambda ($x) {enter}{do x=any rank0} {any x=any rank0})", weight=3),
    Form("proc0", "(case-lambda (() {enter}'c) (($x . $y) {again}{any x:any y:list rank0}))"),
    Form("proc0", "(lambda* ($x #:optional ($y 'b)) {enter}{any x:any y:any rank0})", GUILE),
    Form("proc0", "(match-lambda (($x $y ...) {enter}{any arm x:any y:list rank0}) (_ {again}'c))", GUILE, 0.5),
    Form("proc1", "(lambda ($x) {enter}{any x:any rank1})", weight=6),
    Form("proc1", "{proc0}", weight=3),
    Form("any", "(let (($f {proc0})) ({call}$f {any}))", weight=4, rank=1),
    Form("any", "(let (($f {proc1})) ({call}$f {any}))", weight=2, rank=2),
    Form("do", "(let (($f {proc0})) ({call}$f {any}))", weight=2, rank=1),
    Form("do", "(for-each (lambda ($f) ({call}$f {any})) (list {proc0} {proc0}))", rank=1),
    Form("any", "(fold (lambda ($f $x) ({call}$f $x)) {any} (list {proc0} {proc0}))", GUILE, rank=1),
    Form("any", "(fold-left (lambda ($x $f) ({call}$f $x)) {any} (list {proc0} {proc0}))", CHEZ, rank=1),
    Form("list", "(map {proc0} {list})", rank=1),
]

MATCHES = [
    Form("any", "(match {list} ((_ ... $x) $x) (_ #f))", GUILE),
    Form("test", "(match {list} ((_ ... $x) $x) (_ #f))", GUILE, 2),
    Form("test", "(match {list} ((_ ... $x _) (pair? $x)) (_ #t))", GUILE),
    # Strong update explores a procedure that assigns a variable, and passes over the pattern's loop.
    Form(
        "do",
        "(let (($f (lambda ($l) (set! $l (reverse $l))\n"
        "(if (match $l ((_ ... $x) $x) (_ #f)) {do arm} {do arm}))))\n($f (command-line)))",
        GUILE,
        0.5,
    ),
    Form("T", "(match {list}\n(($y ... $x) {T arm x:any y:list})\n(_ {T arm}))", GUILE, 0.5),
    Form(
        "T",
        "(match {list}\n(('a $y ...) {T arm y:list})\n(($x _ ... $z) {T arm x:any z:any})\n(_ {T arm}))",
        GUILE,
        0.4,
    ),
    Form("T", "(match {list}\n((($x . $y) ...) {T arm x:list y:list})\n(_ {T arm}))", GUILE, 0.3),
    Form("T", "(match {list}\n(((? symbol? $y) ..1) {T arm y:list})\n(_ {T arm}))", GUILE, 0.3),
    Form("T", "(match {any}\n((or 'a #f) {T arm})\n((? string? $x) {T arm x:text})\n($y {T arm y:any}))", GUILE, 0.4),
    Form("T", "(match (vector {any} {T})\n(#('a $x) $x)\n(#($y _) {T arm y:any}))", GUILE, 0.2),
    Form("T", "(match {any}\n($x (=> $next) (if {test x:any} {T arm} ($next)))\n(_ {T arm}))", GUILE, 0.2),
    Form("T", "(record-case (list {any} {any})\n((a) ($x) {T arm x:any})\n(else {T arm}))", CHEZ, 0.3),
]

CONTROL = [
    Form("T", "(call/cc (lambda ($k) {do ^k}\n{T ^k}))", weight=0.6),
    Form("T", "(let/ec $k {do ^k}\n{T ^k})", GUILE, 0.2),
    Form("T", "(call/1cc (lambda ($k) {do ^k}\n{T ^k}))", CHEZ, 0.2),
    # The continuation is entered again, once.
    Form(
        "T",
        "(let* (($k #f) ($again? #t) ($x (call/cc (lambda ($here) (set! $k $here) {any}))))\n{do x=any}\n"
        "(if $again? (begin (set! $again? #f) ($k {any x=any})) {T arm x=any}))",
        weight=0.4,
    ),
    Form("T", "(guard ($e (#t {T arm e:any}))\n{do ^raise}\n{T ^raise})", weight=0.4),
    Form("T", "(guard ($e (#t {T arm}))\n(guard ($e ((eq? $e 'a) {T arm})) {do ^raise} {T ^raise}))", weight=0.2),
    Form("T", '(guard ($e (#t {T arm}))\n{do}\n(when {test} (error \'who "failed"))\n{T})', weight=0.2),
    Form("T", "(guard ($e (#t {T arm}))\n{do}\n(vector-ref (vector 1) {int})\n{T})", weight=0.2),
    Form(
        "T",
        "(call/cc (lambda ($k)\n(with-exception-handler (lambda ($e) ($k {T e:any sealed}))\n(lambda () {T ^raise}))))",
        CHEZ,
        0.2,
    ),
    Form(
        "T",
        "(with-exception-handler (lambda ($e) {T e:any sealed})\n(lambda () (raise-continuable {any sealed})))",
        CHEZ,
        0.2,
    ),
    # Guile 3.0.8 ignores a handler that is installed while another is running, so these handlers only probe.
    Form(
        "T",
        "(let (($y {T})) (call/cc (lambda ($k)\n"
        "(with-exception-handler (lambda ($e) {do e:any probe} ($k $y)) (lambda () {T ^raise})))))",
        GUILE,
        0.2,
    ),
    Form(
        "T",
        "(let (($y {T}) ($x {any}))\n"
        "(with-exception-handler (lambda ($e) {do e:any probe} $y) (lambda () (raise-continuable $x))))",
        GUILE,
        0.2,
    ),
    Form(
        "T",
        "(catch 'key (lambda () (when {test} (throw 'key {T})) {T})\n(lambda (_ $x) {do} $x))",
        GUILE,
        0.3,
    ),
    Form(
        "T",
        "(call-with-prompt 'tag (lambda () (let (($x (abort-to-prompt 'tag {any}))) {T x:any}))\n"
        "(lambda ($k $y) {do y:any} ($k {any})))",
        GUILE,
        0.1,
    ),
    Form("T", "(dynamic-wind (lambda () {do sealed})\n(lambda () {T})\n(lambda () {do sealed}))", weight=0.4),
]

# Standard procedures that call back, often while the callback changes what they are reading.
CALLBACKS = [
    Form("do", "(for-each (lambda ($x) {do x:any}) {list})"),
    Form("list", "(map (lambda ($x) {do x:any} {any x:any}) {list})", weight=0.5),
    Form("list", "(filter (lambda ($x) {test x:any}) {list})", weight=0.5),
    Form("any", "(find (lambda ($x) {test x:any}) {list})", weight=0.3),
    Form("any", "(fold-right (lambda ($x $y) {any x:any y:any}) {any} {list})", weight=0.3),
    Form("list", "(sort {list} (lambda ($x $y) {do x:any y:any sealed} (eq? $x 'a)))", GUILE, 0.5),
    Form("list", "(sort (lambda ($x $y) {do x:any y:any} (eq? $x 'a)) {list})", CHEZ, 0.5),
    Form(
        "any",
        "(let (($v (vector {any} {any})))\n(sort! $v (lambda ($x $y) {do x:any sealed} (and (eq? $x 'a) (not $y))))\n"
        "(vector-ref $v 0))",
        GUILE,
        0.3,
    ),
    Form(
        "any",
        "(let (($v (vector {any} {any})))\n"
        "(vector-sort! (lambda ($x $y) {do x:any} (eq? $x 'a)) $v)\n(vector-ref $v 0))",
        CHEZ,
        0.3,
    ),
    Form(
        "do",
        "(let (($v (make-vector 3 {any})))\n(vector-map (lambda ($x) {do x:any probe} (vector-set! $v 1 {any}) 0) $v))",
        weight=0.4,
    ),
    Form(
        "do",
        "(let (($v (vector {any} {any})))\n"
        "(vector-for-each (lambda ($x) (vector-fill! $v {any}) {do x:any probe}) $v))",
        weight=0.3,
    ),
    Form(
        "do",
        "(let (($l (list {any} {any})))\n(for-each (lambda ($x) (set-car! (cdr $l) {any}) {do x:any probe}) $l))",
        weight=0.3,
    ),
    Form("do", "(string-for-each (lambda ($x) {do x:any sealed}) {text})", weight=0.2),
    Form("text", "(with-output-to-string (lambda () {do sealed}))", weight=0.2),
]

# The server has its own definitions of these, and the systems have theirs.
SRFIS = [
    Form("do", "(test-with-runner (test-runner-null) (test-equal {any sealed} (begin {do} {any})))", GUILE, 0.2),
    Form("do", '(test-with-runner (test-runner-null) (test-group "all" (test-error #t {do}) {do}))', GUILE, 0.2),
    Form(
        "T",
        '(args-fold (list "-a" {text}) (list (option \'(#\\a) #f #t (lambda (_ $name $y $x) {T x:T y:any})))\n'
        "(lambda (_ $name $y $x) $x) (lambda ($y $x) {T x:T y:text}) {T})",
        GUILE,
        0.2,
    ),
    Form("list", "(lset-difference (lambda ($x $y) {test x:any y:any}) {list} {list})", GUILE, 0.3),
    Form("list", "(delete-duplicates {list} (lambda ($x $y) {test x:any y:any}))", GUILE, 0.3),
    Form("list", "(generator->list (gmap (lambda ($x) {do x:any} {any x:any}) (list->generator {list})))", CHEZ, 0.3),
    Form("list", "(generator->list (gfilter (lambda ($x) {test x:any}) (generator {any} {any})) 1)", CHEZ, 0.3),
    Form(
        "any",
        "(let (($g (make-coroutine-generator (lambda ($yield) ($yield {any sealed}) ($yield {any sealed})))))\n"
        "($g) {do} ($g))",
        CHEZ,
        0.2,
    ),
    # The value is wrapped, since the end of a file would end the accumulation.
    Form("T", "(let (($add! (list-accumulator))) ($add! (list {T})) (caar ($add! (eof-object))))", CHEZ, 0.1),
    Form("list", "(list-delete-neighbor-dups (lambda ($x $y) {test x:any y:any}) {list})", CHEZ, 0.3),
    Form(
        "test",
        "(<=? (make-comparator #t (lambda ($x $y) {test x:any y:any}) (lambda ($x $y) {test y:any}) #f) {any} {any})",
        CHEZ,
        0.3,
    ),
]

FORMS = DATA + TESTS + BRANCHES + BINDINGS + PROCEDURES + MATCHES + CONTROL + CALLBACKS + SRFIS
