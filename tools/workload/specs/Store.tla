---- MODULE Store ----
(* A map that each step writes out anew, with no EXCEPT or @@. *)
EXTENDS Naturals
VARIABLE held
Init == held = <<>>
Put(k, v) == held' = [x \in DOMAIN held \cup {k} |-> IF x = k THEN v ELSE held[x]]
Get(k, v) == k \in DOMAIN held /\ held[k] = v /\ UNCHANGED held
Remove(k) == k \in DOMAIN held /\ held' = [x \in DOMAIN held \ {k} |-> held[x]]
Next == \E k \in STRING : Remove(k) \/ \E v \in Nat : Put(k, v) \/ Get(k, v)
TypeOK == held \in [DOMAIN held -> Nat]
Positive == \A k \in DOMAIN held : held[k] > 0
====
