(import (scheme write) (fixtures counting))  ; expect: loaded
(write (count-operands a b))  ; expect: 2
