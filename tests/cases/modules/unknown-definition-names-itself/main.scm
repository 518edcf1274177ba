(use-modules (sizes) (broken))
(display (if (and (read) (size 1)) "some" "none"))
(display (if (and (read) (area 1 2)) "some" "none"))
