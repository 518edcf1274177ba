; runs in: guile
(for-each load (list "util.scm"))
(if (length 5) (display "@1y ") (display "@1n "))
