(import (scheme base) (srfi 146) (srfi 171) (scheme ideque) (chibi json))
(#|?own|#mapping)
