;; A hook that failed would be called to raise its own failure, without end.
(import (segue builtins))
(%install-hooks! car car car car car)  ; error: the hooks are already installed
