(import (scheme base) (srfi 69))

(define ages (alist->hash-table '(("ada" . 36))))
(hash-table-set! ages "alan" 41)
(hash-table-update! ages "ada" (lambda (age) (+ age 1)))
(hash-table-update!/default ages "grace" (lambda (age) (+ age 85)) 0)
(hash-table-delete! ages "alan")

(check (hash-table-ref ages "ada") 37)
(check (hash-table-ref ages "alan" (lambda () 'gone)) gone)
(check (guard (caught (#t 'raised)) (hash-table-ref ages "alan")) raised)
(check (hash-table-size (hash-table-copy ages)) 2)
(check (hash-table-fold ages (lambda (name age sum) (+ age sum)) 0) 122)
