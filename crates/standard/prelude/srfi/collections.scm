;;; SRFI 113 and SRFI 146.
;;;
;;; A collection has a sort (set, bag, mapping or hashmap), a comparator and a list of entries. An
;;; entry pairs a key with its value, or an element with #f. A bag has an entry for each occurrence.

(define %collection (%record-type 'collection #f '(sort comparator entries)))

;; A system may have collections of its own. Nothing is assumed of the order of entries.
(define-syntax %collection-part
  (syntax-rules ()
    ((_ from index)
     (if (%record? from %collection) (%record-ref from %collection index) (%outside from)))))

(define (%sort-of from) (%collection-part from 0))
(define (set-element-comparator from) (%collection-part from 1))
(define (%entries from) (%in-any-order (%collection-part from 2)))

(define (%is-sort? obj sort)
  (and (%record? obj %collection) (eq? (%record-ref obj %collection 0) sort)))

(define (%collection-of sort comparator entries)
  (if (%perhaps?) (%consult comparator (map car entries)))
  (%record %collection sort comparator
           (if (and (%run-only? #f) (eq? sort 'mapping))
               (list-sort (lambda (left right) (%less? comparator (car left) (car right))) entries)
               entries)))

(define (%refilled from entries)
  (%collection-of (%sort-of from) (set-element-comparator from) entries))

;; A procedure that may change its argument. Some systems do, and others only give the result.
(define (%become! old new)
  (cond ((%perhaps?) new)
        (else (%record-set! old %collection 2 (%entries new)) old)))

(define (%become-first! old thunk)
  (call-with-values thunk (lambda (new . others) (apply values (%become! old new) others))))

(define (%entry-among comparator key entries)
  (cond ((%run-only? #f) (find (lambda (entry) (%same? comparator key (car entry))) entries))
        (else (%consult comparator (cons key (map car entries)))
              (and (%perhaps?) (%any-of entries)))))

(define (%entry from key) (%entry-among (set-element-comparator from) key (%entries from)))

;; Each entry is a pair of its own, so this takes out one occurrence.
(define (%entries-but entry entries) (if (%run-only? #f) (remq entry entries) entries))

(define (%without from key) (%refilled from (%entries-but (%entry from key) (%entries from))))

(define (%adding from key value)
  (if (and (not (eq? (%sort-of from) 'bag)) (%entry from key))
      from
      (%refilled from (cons (cons key value) (%entries from)))))

(define (%setting from key value)
  (%refilled from (cons (cons key value) (%entries (%without from key)))))

;; A set that changes must not take another along, so even one with nothing new is a copy.
(define (set-copy from) (%refilled from (%entries from)))

(define (%with-elements from items)
  (fold (lambda (item from) (%adding from item #f)) (set-copy from) items))

(define (list->set comparator items) (%with-elements (%collection-of 'set comparator '()) items))
(define (list->bag comparator items) (%with-elements (%collection-of 'bag comparator '()) items))
(define (set comparator . items) (list->set comparator items))
(define (bag comparator . items) (list->bag comparator items))
(define (set? obj) (%is-sort? obj 'set))
(define (bag? obj) (%is-sort? obj 'bag))

;; The specification first had the comparator last, and some systems still do.
(define (%unfolded-into make first second third fourth fifth)
  (if (procedure? first)
      (make fifth (unfold first second third fourth))
      (make first (unfold second third fourth fifth))))

(define (set-unfold first second third fourth fifth)
  (%unfolded-into list->set first second third fourth fifth))

(define (bag-unfold first second third fourth fifth)
  (%unfolded-into list->bag first second third fourth fifth))

(define (set->list from) (map car (%entries from)))
(define (set-contains? from obj) (if (%entry from obj) #t #f))
(define (set-empty? from) (null? (%entries from)))
(define (set-size from) (length (%entries from)))
(define (set-disjoint? left right) (set-empty? (set-intersection left right)))
(define (set-member from obj default) (cond ((%entry from obj) => car) (else default)))
(define (set-adjoin from . items) (%with-elements from items))

(define (set-delete-all from items)
  (fold (lambda (item from) (%without from item)) (set-copy from) items))

(define (set-delete from . items) (set-delete-all from items))
(define (set-replace from obj) (if (%entry from obj) (%setting from obj #f) (set-copy from)))

(define (set-search! from obj missing found)
  (let ((entry (%entry from obj)))
    (if entry
        (found (car entry)
               (lambda (new result)
                 (values (%become! from (%adding (%without from obj) new #f)) result))
               (lambda (result) (values (set-delete! from obj) result)))
        (missing (lambda (result) (values (set-adjoin! from obj) result))
                 (lambda (result) (values from result))))))

(define (set-find pred from fail) (cond ((find-tail pred (set->list from)) => car) (else (fail))))
(define (set-count pred from) (count pred (set->list from)))

;; Some systems give the predicate's own result.
(define (%truth result) (if (%perhaps?) result (if result #t #f)))

(define (set-any? pred from) (%truth (any pred (set->list from))))
(define (set-every? pred from) (%truth (every pred (set->list from))))
(define (set-for-each proc from) (for-each proc (set->list from)))
(define (set-fold proc result from) (fold proc result (set->list from)))

(define (set-map first second from)
  (if (procedure? first)
      (%with-elements (%collection-of (%sort-of from) second '()) (map first (set->list from)))
      (%with-elements (%collection-of (%sort-of from) first '()) (map second (set->list from)))))

(define (%keeping keep? from) (%refilled from (filter keep? (%entries from))))

(define (%parting keep? from)
  (call-with-values (lambda () (partition keep? (%entries from)))
    (lambda (kept others) (values (%refilled from kept) (%refilled from others)))))

(define (set-filter pred from) (%keeping (lambda (entry) (pred (car entry))) from))
(define (set-remove pred from) (%keeping (lambda (entry) (not (pred (car entry)))) from))
(define (set-partition pred from) (%parting (lambda (entry) (pred (car entry))) from))

;; The entries of `left` that are over once each key of `right` has cancelled one.
(define (%surplus left right) (%entries (set-delete-all left (set->list right))))

(define (%joining join first others)
  (fold (lambda (right left) (%refilled left (join left right))) (set-copy first) others))

(define (set-union first . others)
  (%joining (lambda (left right) (append (%entries left) (%surplus right left))) first others))

(define (set-difference first . others) (%joining %surplus first others))

;; Systems differ on which of two equal elements they keep.
(define (set-intersection first . others)
  (%joining (lambda (left right)
              (if (%perhaps?)
                  (%entries right)
                  (%surplus left (%refilled left (%surplus left right)))))
            first
            others))

(define (set-xor left right) (%refilled left (append (%surplus left right) (%surplus right left))))

(define (%within? left right) (null? (%surplus left right)))

;; Whether each collection is within the next, and their sizes compare as they should.
(define (%nested? within? compare all)
  (and (every within? all (cdr all)) (every compare (map set-size all) (map set-size (cdr all)))))

(define (set=? . all) (%nested? %within? = all))
(define (set<? . all) (%nested? %within? < all))
(define (set<=? . all) (%nested? %within? <= all))
(define (set>? . all) (%nested? %within? < (reverse all)))
(define (set>=? . all) (%nested? %within? <= (reverse all)))

(define (set-adjoin! from . items) (list->set! from items))
(define (list->set! from items) (%become! from (%with-elements from items)))
(define (set-replace! from obj) (%become! from (set-replace from obj)))
(define (set-delete! from . items) (set-delete-all! from items))
(define (set-delete-all! from items) (%become! from (set-delete-all from items)))
(define (set-filter! pred from) (%become! from (set-filter pred from)))
(define (set-remove! pred from) (%become! from (set-remove pred from)))
(define (set-partition! pred from) (%become-first! from (lambda () (set-partition pred from))))
(define (set-union! first . others) (%become! first (apply set-union first others)))
(define (set-intersection! first . others) (%become! first (apply set-intersection first others)))
(define (set-difference! first . others) (%become! first (apply set-difference first others)))
(define (set-xor! left right) (%become! left (set-xor left right)))

(define (bag-sum first . others) (%with-elements first (append-map set->list others)))
(define (bag-sum! first . others) (%become! first (apply bag-sum first others)))

(define (bag-product times from)
  (%with-elements (%refilled from '()) (concatenate (make-list times (set->list from)))))

(define (bag-product! times from) (%become! from (bag-product times from)))
(define (bag->set from) (list->set (set-element-comparator from) (set->list from)))
(define (set->bag from) (list->bag (set-element-comparator from) (set->list from)))
(define (set->bag! to from) (list->set! to (set->list from)))
(define (bag-unique-size from) (set-size (bag->set from)))
(define (bag-increment! from obj times) (list->set! from (make-list times obj)))
(define (bag-decrement! from obj times) (set-delete-all! from (make-list times obj)))

(define (bag-element-count from obj)
  (set-count (lambda (item) (=? (set-element-comparator from) item obj)) from))

(define (bag->alist from)
  (map (lambda (item) (cons item (bag-element-count from item))) (set->list (bag->set from))))

(define (alist->bag comparator alist)
  (list->bag comparator (append-map (lambda (entry) (make-list (cdr entry) (car entry))) alist)))

(define (bag-for-each-unique proc from) (for-each (%on-entry proc) (bag->alist from)))

(define (bag-fold-unique proc result from)
  (fold (lambda (entry result) (proc (car entry) (cdr entry) result)) result (bag->alist from)))

(define (%on-entry proc) (lambda (entry) (proc (car entry) (cdr entry))))

(define (%with-pairs from alist)
  (fold (lambda (entry from) (%adding from (car entry) (cdr entry))) (set-copy from) alist))

(define (%paired items)
  (if (null? items) '() (cons (cons (car items) (cadr items)) (%paired (cddr items)))))

(define (%unfolded-pairs stop? entry next seed)
  (unfold stop? (lambda (seed) (call-with-values (lambda () (entry seed)) cons)) next seed))

(define (alist->mapping comparator alist)
  (%with-pairs (%collection-of 'mapping comparator '()) alist))

(define (alist->hashmap comparator alist)
  (%with-pairs (%collection-of 'hashmap comparator '()) alist))

(define (mapping comparator . items) (alist->mapping comparator (%paired items)))
(define (hashmap comparator . items) (alist->hashmap comparator (%paired items)))
(define (mapping? obj) (%is-sort? obj 'mapping))
(define (hashmap? obj) (%is-sort? obj 'hashmap))

(define (mapping-unfold stop? entry next seed comparator)
  (alist->mapping comparator (%unfolded-pairs stop? entry next seed)))

(define (hashmap-unfold stop? entry next seed comparator)
  (alist->hashmap comparator (%unfolded-pairs stop? entry next seed)))

(define (mapping-contains? from key) (set-contains? from key))
(define (mapping-empty? from) (set-empty? from))
(define (mapping-key-comparator from) (set-element-comparator from))
(define (mapping-size from) (set-size from))
(define (mapping-keys from) (set->list from))
(define (mapping-values from) (map cdr (%entries from)))
(define (mapping-entries from) (values (mapping-keys from) (mapping-values from)))
(define (mapping->alist from) (alist-copy (%entries from)))
(define (mapping-delete from . keys) (set-delete-all from keys))
(define (mapping-adjoin from . items) (%with-pairs from (%paired items)))

(define (mapping-set from . items)
  (fold (lambda (entry from) (%setting from (car entry) (cdr entry)))
        (set-copy from)
        (%paired items)))

(define mapping-ref
  (case-lambda
    ((from key) (mapping-ref from key (lambda () (error "no such key:" key))))
    ((from key fail) (cond ((%entry from key) => cdr) (else (fail))))
    ((from key fail succeed)
     (let ((entry (%entry from key))) (if entry (succeed (cdr entry)) (fail))))))

(define (mapping-ref/default from key default) (cond ((%entry from key) => cdr) (else default)))

(define (mapping-replace from key value)
  (if (%entry from key) (%setting from key value) (set-copy from)))

(define (mapping-intern from key fail)
  (let ((value (mapping-ref from key fail)))
    (values (%adding (set-copy from) key value) value)))

(define (mapping-update from key proc . fallbacks)
  (%setting from key (proc (apply mapping-ref from key fallbacks))))

(define (mapping-update/default from key proc default)
  (%setting from key (proc (mapping-ref/default from key default))))

(define (mapping-pop from . fail)
  (let ((entries (%entries from)))
    (cond ((pair? entries) (values (%refilled from (cdr entries)) (caar entries) (cdar entries)))
          ((pair? fail) ((car fail)))
          (else (error "the mapping is empty")))))

(define (mapping-search from key missing found)
  (let ((entry (%entry from key)))
    (if entry
        (found (car entry)
               (cdr entry)
               (lambda (new value result) (values (%setting (%without from key) new value) result))
               (lambda (result) (values (%without from key) result)))
        (missing (lambda (value result) (values (%setting from key value) result))
                 (lambda (result) (values (set-copy from) result))))))

(define (mapping-find pred from fail)
  (let ((entry (find (%on-entry pred) (%entries from))))
    (if entry (values (car entry) (cdr entry)) (fail))))

(define (mapping-count pred from) (count (%on-entry pred) (%entries from)))
(define (mapping-any? pred from) (%truth (any (%on-entry pred) (%entries from))))
(define (mapping-every? pred from) (%truth (every (%on-entry pred) (%entries from))))
(define (mapping-map->list proc from) (map (%on-entry proc) (%entries from)))
(define (mapping-for-each proc from) (for-each (%on-entry proc) (%entries from)))
(define (mapping-filter pred from) (%keeping (%on-entry pred) from))

(define (mapping-remove pred from)
  (mapping-filter (lambda (key value) (not (pred key value))) from))

(define (mapping-partition pred from) (%parting (%on-entry pred) from))

(define (mapping-map proc comparator from)
  (%with-pairs (%collection-of (%sort-of from) comparator '())
               (mapping-map->list (lambda (key value)
                                    (call-with-values (lambda () (proc key value)) cons))
                                  from)))

(define (mapping-fold proc result from)
  (fold (lambda (entry result) (proc (car entry) (cdr entry) result)) result (%entries from)))

(define (mapping-fold/reverse proc result from)
  (fold-right (lambda (entry result) (proc (car entry) (cdr entry) result)) result (%entries from)))

(define (%entries-within comparator)
  (lambda (left right)
    (mapping-every? (lambda (key value)
                      (let ((entry (%entry right key)))
                        (and entry (=? comparator value (cdr entry)))))
                    left)))

(define (mapping=? comparator . all) (%nested? (%entries-within comparator) = all))
(define (mapping<? comparator . all) (%nested? (%entries-within comparator) < all))
(define (mapping<=? comparator . all) (%nested? (%entries-within comparator) <= all))
(define (mapping>? comparator . all) (%nested? (%entries-within comparator) < (reverse all)))
(define (mapping>=? comparator . all) (%nested? (%entries-within comparator) <= (reverse all)))

(define (alist->mapping! from alist) (%become! from (%with-pairs from alist)))
(define (mapping-adjoin! from . items) (alist->mapping! from (%paired items)))
(define (mapping-set! from . items) (%become! from (apply mapping-set from items)))
(define (mapping-replace! from key value) (%become! from (mapping-replace from key value)))
(define (mapping-delete! from . keys) (set-delete-all! from keys))

(define (mapping-intern! from key fail)
  (%become-first! from (lambda () (mapping-intern from key fail))))

(define (mapping-filter! pred from) (%become! from (mapping-filter pred from)))
(define (mapping-remove! pred from) (%become! from (mapping-remove pred from)))

(define (mapping-partition! pred from)
  (%become-first! from (lambda () (mapping-partition pred from))))

(define (mapping-update! from key proc . fallbacks)
  (%become! from (apply mapping-update from key proc fallbacks)))

(define (mapping-update!/default from key proc default)
  (%become! from (mapping-update/default from key proc default)))

(define (mapping-pop! from . fail)
  (if (set-empty? from)
      (apply mapping-pop from fail)
      (%become-first! from (lambda () (mapping-pop from)))))

(define (mapping-search! from key missing found)
  (%become-first! from (lambda () (mapping-search from key missing found))))

(define (mapping-min-key from) (car (mapping-keys from)))
(define (mapping-max-key from) (last (mapping-keys from)))
(define (mapping-min-value from) (car (mapping-values from)))
(define (mapping-max-value from) (last (mapping-values from)))
(define (mapping-min-entry from) (values (mapping-min-key from) (mapping-min-value from)))
(define (mapping-max-entry from) (values (mapping-max-key from) (mapping-max-value from)))

(define (%range holds? from obj)
  (set-filter (lambda (key) (holds? (set-element-comparator from) key obj)) from))

(define (mapping-range= from obj) (%range =? from obj))
(define (mapping-range< from obj) (%range <? from obj))
(define (mapping-range> from obj) (%range >? from obj))
(define (mapping-range<= from obj) (%range <=? from obj))
(define (mapping-range>= from obj) (%range >=? from obj))
(define (mapping-range=! from obj) (%become! from (mapping-range= from obj)))
(define (mapping-range<! from obj) (%become! from (mapping-range< from obj)))
(define (mapping-range>! from obj) (%become! from (mapping-range> from obj)))
(define (mapping-range<=! from obj) (%become! from (mapping-range<= from obj)))
(define (mapping-range>=! from obj) (%become! from (mapping-range>= from obj)))

(define (mapping-key-predecessor from obj fail)
  (let ((before (mapping-range< from obj)))
    (if (set-empty? before) (fail) (mapping-max-key before))))

(define (mapping-key-successor from obj fail)
  (let ((after (mapping-range> from obj))) (if (set-empty? after) (fail) (mapping-min-key after))))

(define (mapping-split from obj)
  (values (mapping-range< from obj) (mapping-range<= from obj) (mapping-range= from obj)
          (mapping-range>= from obj) (mapping-range> from obj)))

(define (mapping-catenate comparator left key value right)
  (alist->mapping comparator (append (%entries left) (cons (cons key value) (%entries right)))))
