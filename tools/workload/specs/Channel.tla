------------------------------ MODULE Channel -------------------------------
(* A channel delivers its oldest packet, and may drop any. Drops are not logged. *)
EXTENDS Naturals
VARIABLES flying, posted

Init == flying = {} /\ posted = 0

Post == posted' = posted + 1 /\ flying' = flying \cup {posted'}
Drop(p) == flying' = flying \ {p} /\ UNCHANGED posted
Deliver(p) == (\A q \in flying : p <= q) /\ Drop(p)

Next == Post \/ \E p \in flying : Drop(p) \/ Deliver(p)
=============================================================================
