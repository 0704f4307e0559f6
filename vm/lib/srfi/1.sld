;;; SRFI 1, the list library.

(define-library (srfi 1)
  (re-export
   (only (segue builtins)
         cons list cons* make-list list-copy iota pair? null? car cdr set-car! set-cdr!
         caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
         caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
         cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr
         list-ref last-pair length append append! reverse reverse! append-reverse
         memq memv assq assv)
   (only (segue internal mapping) map for-each)
   (only (segue internal members) member assoc)
   (except (segue internal folds) fold-left)
   (except (segue internal filters) remp)
   (only (segue internal quantifiers) any every find find-tail list-index)
   (segue internal selectors)
   (segue internal shapes)
   (segue internal joining)
   (segue internal tails)
   (segue internal list-sets)

   ;; These may reuse their arguments' pairs, but need not. Here they never do, which keeps them
   ;; safe to re-enter through a continuation.
   (rename (only (segue builtins) append-reverse) (append-reverse append-reverse!))
   (rename (only (segue internal mapping) map) (map map!))
   (rename (only (segue internal filters) filter remove partition delete delete-duplicates)
           (filter filter!) (remove remove!) (partition partition!) (delete delete!)
           (delete-duplicates delete-duplicates!))
   (rename (only (segue internal selectors) take drop-right split-at)
           (take take!) (drop-right drop-right!) (split-at split-at!))
   (rename (only (segue internal joining) concatenate append-map)
           (concatenate concatenate!) (append-map append-map!))
   (rename (only (segue internal tails) take-while span break alist-delete)
           (take-while take-while!) (span span!) (break break!) (alist-delete alist-delete!))
   (rename (except (segue internal list-sets) lset<= lset= lset-adjoin)
           (lset-union lset-union!) (lset-intersection lset-intersection!)
           (lset-difference lset-difference!) (lset-xor lset-xor!)
           (lset-diff+intersection lset-diff+intersection!))

   ;; `map` goes from first to last already.
   (rename (only (segue internal mapping) map) (map map-in-order))))
