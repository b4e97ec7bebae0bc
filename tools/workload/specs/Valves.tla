------------------------------- MODULE Valves -------------------------------
(* A valve must be primed before it is flushed, and priming is not logged.   *)
EXTENDS Naturals
VARIABLES primed, flow

Valves == 1..5

Init == primed = {} /\ flow = [v \in Valves |-> 0]

Prime(v) == v \notin primed /\ primed' = primed \cup {v} /\ UNCHANGED flow
Drip(v) == flow' = [flow EXCEPT ![v] = @ + 1] /\ UNCHANGED primed
Flush(v) == v \in primed /\ primed' = primed \ {v} /\ flow' = [flow EXCEPT ![v] = @ + 10]

Next == \E v \in Valves : Prime(v) \/ Drip(v) \/ Flush(v)
=============================================================================
