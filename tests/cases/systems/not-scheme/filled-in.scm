(import (scheme base))
(define name {{ project.name }})
