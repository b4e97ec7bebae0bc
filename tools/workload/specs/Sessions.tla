------------------------------ MODULE Sessions ------------------------------
(* Clients come, make a few calls, and go for good. Each has its own logger. *)
EXTENDS Naturals
VARIABLES open, calls

Init == open = {} /\ calls = 0

Open(c) == c \notin open /\ open' = open \cup {c} /\ UNCHANGED calls
Call(c) == c \in open /\ calls' = calls + 1 /\ UNCHANGED open
Close(c) == c \in open /\ open' = open \ {c} /\ UNCHANGED calls

Next == \E c \in Nat : Open(c) \/ Call(c) \/ Close(c)
=============================================================================
