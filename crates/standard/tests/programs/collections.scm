(import (scheme base) (srfi 113) (srfi 128) (srfi 132) (srfi 146) (srfi 146 hash))

(define by (make-default-comparator))
(define (elements from) (list-sort < (set->list from)))
(define (occurrences from) (list-sort < (bag->list from)))

(define small (set by 1 2 2 3))
(check (elements (set-adjoin small 3 4)) (1 2 3 4))
(check (elements small) (1 2 3))
(check (elements (set-union small (set by 3 5))) (1 2 3 5))
(check (elements (set-intersection small (set by 3 2 5) (set by 3))) (3))
(check (elements (set-xor small (set by 3 5))) (1 2 5))
(check (elements (set-map by (lambda (n) (quotient n 2)) small)) (0 1))
(check (list (set<? (set by 1) small) (set<? small small) (set>=? small small)) (#t #f #t))
(check (let ((copy (set-adjoin small 1))) (set-delete! copy 1) (set-size small)) 3)

(check (let-values (((from result)
                     (set-search! (set by 1) 2 (lambda (insert ignore) (insert 'new)) list)))

         (list (elements from) result))
       ((1 2) new))

(check (occurrences (bag-union (bag by 1 1 2) (bag by 1 2 2))) (1 1 2 2))
(check (occurrences (bag-intersection (bag by 1 1 2) (bag by 1 2 2))) (1 2))
(check (occurrences (bag-sum (bag by 1) (bag by 1 2))) (1 1 2))
(check (occurrences (bag-delete (bag by 1 1) 1)) (1))
(check (bag->alist (bag-product 2 (bag by 'a 'a))) ((a . 4)))
(check (list (set? (bag by)) (bag? (bag by))) (#f #t))

(define ages (mapping by 'grace 85 'ada 36 'ada 0))
(check (mapping->alist (mapping-set ages 'alan 41 'ada 37)) ((ada . 37) (alan . 41) (grace . 85)))
(check (mapping-ref ages 'alan (lambda () 'none)) none)
(check (mapping-ref (mapping-update ages 'ada -) 'ada) -36)
(check (mapping-keys (mapping-range> ages 'ada)) (grace))
(check (mapping-key-predecessor ages 'grace list) ada)
(check (mapping-fold/reverse (lambda (key value keys) (cons key keys)) '() ages) (ada grace))

(check (let-values (((rest key value) (mapping-pop ages))) (list (mapping-size rest) key value))
       (1 ada 36))

(check (mapping=? by ages (mapping by 'ada 36 'grace 86)) #f)
(check (mapping-values (mapping-union ages (mapping by 'ada 1 'zuse 2))) (36 85 2))
(check (hashmap-ref/default (hashmap-delete (hashmap by 1 2 3 4) 1) 1 'gone) gone)
(check (list (hashmap? ages) (mapping? ages)) (#f #t))
