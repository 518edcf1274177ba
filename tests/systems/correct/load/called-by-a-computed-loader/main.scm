; runs in: guile
(load (string-append "part" ".scm"))
(greet #t)
