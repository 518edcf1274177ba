(import (scheme base) (srfi 113) (srfi 128) (srfi 132) (srfi 146) (srfi 146 hash) (srfi 158))
#|:double|#(define (double n) (* n 2))
#|:negate|#(define (negate n) (- n))
#|:half|#(define (half n) (/ n 2))
#|:size|#(define (size items) (length items))

(define by-name (mapping-set (mapping (make-default-comparator) 'double double) 'negate negate))
(let ((found (mapping-ref by-name 'double))) (#|?double negate|#found 1))

;; The update may or may not be in place.
(define table (hashmap (make-default-comparator)))
(hashmap-set! table 'half half)
(hashmap-for-each (lambda (name found) (#|?half|#found 1)) table)
(if (hashmap-empty? table) 'functional 'in-place)

;; A comparator's procedures get the elements.
(define by-result
  (make-comparator procedure? eq? (lambda (left right) (< (#|?half|#left 1) (right 1))) #f))
(set-for-each (lambda (each) (#|?half|#each 2)) (set by-result half))

(generator-for-each (lambda (each) (#|?size|#each '())) (gfilter procedure? (generator size)))
(let ((yielded ((make-coroutine-generator (lambda (yield) (yield negate))))))
  (when (procedure? yielded) (#|?negate|#yielded 1)))
(vector-sort! (lambda (left right) (< (#|?double half|#left 1) (right 1))) (vector double half) 0 2)
