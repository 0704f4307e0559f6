(import (only (chezscheme) fork-thread))
; error: `(chezscheme)` does not export `fork-thread`: it is Chez Scheme's; import (segue threads) for green threads
