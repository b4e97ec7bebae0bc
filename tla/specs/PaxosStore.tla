----------------------------- MODULE PaxosStore -----------------------------
(* The consensus protocol of PaxosStore, for one key. With Repaired = FALSE *)
(* the guards are the published ones, which can choose two values.          *)
EXTENDS PaxosStoreViews

vars == <<state, msgs>>

(* As published, a quorum is a bare majority of an odd number. *)
Majorities ==
  {Q \in MajoritiesOf(Participant) : Repaired \/ 2 * Cardinality(Q) = Cardinality(Participant) + 1}

Tell(type, p, receivers) ==
  msgs' = msgs \cup {[type |-> type, from |-> p, to |-> receivers, state |-> state'[p]]}

Init == InitViews

Prepare(p, b) ==
  /\ Owner(b) = p                                         \* ballot belongs to p
  /\ state[p][p].maxBal < b                               \* b is above p's promise
  /\ state' = [state EXCEPT ![p][p].maxBal = b]
  /\ Tell("Prepare", p, Participant)

Proposed(p, b) ==
  \E m \in msgs : m.type = "Accept" /\ m.state[p].maxBal = b /\ (Repaired => m.from = p)

Accept(p, b, v) ==
  /\ Owner(b) = p                                         \* ballot belongs to p
  /\ ~Proposed(p, b)                                      \* nothing is proposed at b yet
  /\ \E Q \in Quorum : Promised(p, b, Q)                  \* a quorum has promised b
  /\ Repaired => state[p][p].maxBal <= b                  \* p has promised nothing above b
  /\ LatestAmong(p, v, Participant)                       \* v is the value of the highest vote p knows
  /\ state' = [state EXCEPT ![p][p].maxVBal = b, ![p][p].maxVVal = v]
  /\ Tell("Accept", p, Participant)

OnMessage(q) ==
  \E m \in msgs :
    /\ m.type = "ACK" => m.to = {q}                       \* an ACK is addressed to q
    /\ UpdateState(q, m.from, m.state[m.from])
    /\ IF IsBehind(m, q) THEN Tell("ACK", q, {m.from}) ELSE UNCHANGED msgs

Next ==
  \E p \in Participant :
    \/ \E b \in Ballot : Prepare(p, b)
    \/ \E b \in Ballot, v \in Value : Accept(p, b, v)
    \/ OnMessage(p)

Spec == Init /\ [][Next]_vars
=============================================================================
