------------------------------ MODULE WriteOnce ------------------------------
(* One key of the store in examples/paxosstore, as its clients should see it.  *)
(* It keeps the first value that is offered. To offer Empty is only to read.   *)
VARIABLE held

Empty == ""

Init == held = Empty

Offer(v) == held' = IF held = Empty THEN v ELSE held
Learn(v, answer) == Offer(v) /\ held' = answer

Next == \E v \in STRING : Offer(v) \/ \E answer \in STRING : Learn(v, answer)
==============================================================================
