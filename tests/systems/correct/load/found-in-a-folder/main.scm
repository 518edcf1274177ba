; runs in: mit
(define (is-part? file) (string-prefix? "part" (file-namestring file)))
(for-each load (sort (map ->namestring (filter is-part? (directory-read "."))) string<?))
