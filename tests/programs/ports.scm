(import (scheme base) (scheme file) (scheme load) (scheme read) (scheme write) (chibi test))
(test-begin)

(define (written writer value)
  (let ((port (open-output-string)))
    (parameterize ((current-output-port port)) (writer value))
    (get-output-string port)))

(define (from text)
  (read (open-input-string text)))

(for-each (lambda (text) (test text (written write (from text))))
          '("(1 -2/3 1.5 . x)" "#(#t () #() #u8(0 7))" "(#\\a #\\space #\\x1 \"a\\n\\\"b\\\\\")"
            "(|| |a b| |1| |.| + ...)" "#0=(a #1=#(#1# #0#) . #0#)" "(a . #0=(b . #0#))"))
(test "(a b c)" (written display '("a" #\b c)))
(test "((x) (x))" (written write (from "(#0=(x) #0#)")))
(test "(#0=(x) #0#)" (written write-shared (from "(#0=(x) #0#)")))
(test '(quasiquote (a (unquote-splicing b))) (from "#;skipped `(a ,@b) ignored"))
(test-assert (eof-object? (from " ; nothing")))
(test 'unreadable (guard (e ((read-error? e) 'unreadable)) (from "(a b")))

;; No depth of data is too deep to write or compare.
(define (nest depth)
  (do ((depth depth (- depth 1)) (nest '() (list nest))) ((zero? depth) nest)))
(test 40002 (string-length (written write (nest 20000))))
(test-assert (equal? (nest 20000) (nest 20000)))

(test '("one" #\t "tw" "o" #t)
      (let* ((port (open-input-string "one\r\ntwo"))
             (line (read-line port))
             (next (peek-char port))
             (two (read-string 2 port))
             (rest (read-line port)))
        (list line next two rest (eof-object? (read-char port)))))
(test-error (let ((port (open-input-string "x"))) (close-port port) (read-char port)))
(test-error (write-u8 1 (open-output-string)))

(define name (string-append "scratch" ".scm"))
(with-output-to-file name (lambda () (write '(set! loaded "λ"))))
(test '(set! loaded "λ") (call-with-input-file name read))
(test #u8(40 115) (call-with-port (open-binary-input-file name) (lambda (port) (read-bytevector 2 port))))
(define loaded #f)
(load name)
(test "λ" loaded)
(delete-file name)
(test 'missing (guard (e ((file-error? e) 'missing)) (open-input-file name)))

(test-end)
