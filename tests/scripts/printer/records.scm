(define-record-type <node> (node value next) node? (value value) (next next set-next!))
(define-record-type unit (make-unit) unit?)
(define (show obj) (write obj) (newline))

(show (list (node "a" #f) (make-unit) <node>))
; expect: (#<node value: "a" next: #f> #<unit> #<record-type node>)
(define ring (node 1 #f))
(set-next! ring ring)
(show ring)  ; expect: #0=#<node value: 1 next: #0#>
(show (guard (e (#t e)) (error "bad things:" "one" ring)))
; expect: #<condition bad things: "one" #0=#<node value: 1 next: #0#>>
