-------------------------- MODULE PaxosStoreVotes --------------------------
(* PaxosStore with one kind of message and a record of every vote, through *)
(* which it refines EagerVoting, provided that Repaired = TRUE.            *)
EXTENDS PaxosStoreViews

VARIABLE votes

vars == <<state, msgs, votes>>

Majorities == MajoritiesOf(Participant)

Tell(p, receivers) == msgs' = msgs \cup {[from |-> p, to |-> receivers, state |-> state'[p]]}

Record(p, b, v) == votes' = [votes EXCEPT ![p] = @ \cup {<<b, v>>}]

Init == InitViews /\ votes = [p \in Participant |-> {}]

PrepareV(p, b) ==
  /\ Owner(b) = p                                         \* ballot belongs to p
  /\ state[p][p].maxBal < b                               \* b is above p's promise
  /\ state' = [state EXCEPT ![p][p].maxBal = b]
  /\ Tell(p, Participant)
  /\ UNCHANGED votes

AcceptV(p, b, v) ==
  /\ Owner(b) = p                                         \* ballot belongs to p
  /\ \E Q \in Quorum : Promised(p, b, Q)                  \* a quorum has promised b
  /\ Repaired => state[p][p].maxBal <= b                  \* p has promised nothing above b
  /\ Repaired => state[p][p].maxVBal # b                  \* p has not voted at b yet
  /\ \E Q \in Quorum :                                    \* v is the value of the highest vote p knows
       Promised(p, b, Q) /\ LatestAmong(p, v, IF Repaired THEN Q ELSE Participant)
  /\ state' = [state EXCEPT ![p][p].maxVBal = b, ![p][p].maxVVal = v]
  /\ Tell(p, Participant)
  /\ Record(p, b, v)

OnMessageV(q) ==
  \E m \in msgs :
    LET pp == m.state[m.from] IN
    /\ q \in m.to                                         \* m is addressed to q
    /\ UpdateState(q, m.from, pp)
    /\ IF pp.maxVBal # -1 /\ Adopts(q, pp) THEN Record(q, pp.maxVBal, pp.maxVVal) ELSE UNCHANGED votes
    /\ IF IsBehind(m, q) THEN Tell(q, {m.from}) ELSE UNCHANGED msgs

Next ==
  \E p \in Participant :
    \/ \E b \in Ballot : PrepareV(p, b)
    \/ \E b \in Ballot, v \in Value : AcceptV(p, b, v)
    \/ OnMessageV(p)

Spec == Init /\ [][Next]_vars

maxBal == [p \in Participant |-> state[p][p].maxBal]

EV == INSTANCE EagerVoting WITH Acceptor <- Participant

(* EV!Next, with its ballots and values taken from the step itself, so that *)
(* it can be evaluated when Ballot and Value are infinite.                  *)
VotingStep ==
  \E p \in Participant :
    \/ \E vote \in votes'[p] \ votes[p] : EV!VoteAndPromise(p, vote[1], vote[2], maxBal'[p])
    \/ EV!IncreaseMaxBal(p, maxBal'[p])

RefinesEagerVoting == EV!Init /\ [][VotingStep]_<<votes, maxBal>>
=============================================================================
