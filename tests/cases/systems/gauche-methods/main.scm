;; A module may export a standard name with methods of its own.
(use bags)
(print (length (vector 1 2)))
(print (#|?pack|#pack 'a :size 2 :colour 'red))
