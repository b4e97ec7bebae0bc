-------------------------------- MODULE Cell --------------------------------
(* One number that clients share. It holds -1 until one of them sets it.     *)
EXTENDS Integers
VARIABLE held

Init == held = -1

Load(n) == n = held /\ UNCHANGED held
Set(n) == held' = n
Exchange(expected, n) == expected = held /\ held' = n
Mismatch(expected) == expected # held /\ UNCHANGED held
TryExchange(expected, n) == held' = IF expected = held THEN n ELSE held

Next == \E n \in Int : \/ Load(n) \/ Set(n) \/ Mismatch(n)
                       \/ \E m \in Int : Exchange(m, n) \/ TryExchange(m, n)
=============================================================================
