-------------------------- MODULE PaxosStoreViews --------------------------
(* What PaxosStore and PaxosStoreVotes share. Each participant keeps a view  *)
(* of every participant's promise and vote, and each message carries all the *)
(* views of its sender.                                                      *)
EXTENDS Quorums, Sequences

CONSTANTS Participant, Value, None, Quorum, MaxBallot, Repaired,
          Order  \* the participants as a sequence

VARIABLES state, \* state[p][q] is what p knows of q
          msgs

Ballot == 0..MaxBallot

AnyOrder ==
  LET places == 1..Cardinality(Participant)
  IN  CHOOSE s \in [places -> Participant] : {s[i] : i \in places} = Participant

(* Ballots are dealt out to the participants in turn. *)
Owner(b) == Order[(b % Len(Order)) + 1]

Larger(a, b) == IF a < b THEN b ELSE a

InitViews ==
  LET blank == [maxBal |-> -1, maxVBal |-> -1, maxVVal |-> None]
  IN  /\ state = [p \in Participant |-> [q \in Participant |-> blank]]
      /\ msgs = {}

Promised(p, b, Q) == \A q \in Q : state[p][q].maxBal = b

(* As far as p knows, v is the latest vote among voters, or they have none. *)
LatestAmong(p, v, voters) ==
  LET latest == Highest({state[p][q].maxVBal : q \in voters}, -1)
  IN  latest = -1 \/ \E q \in voters : state[p][q].maxVBal = latest /\ state[p][q].maxVVal = v

Adopts(q, pp) == state[q][q].maxBal <= pp.maxVBal

(* q hears that p's own view was pp. It catches up on p, and then promises  *)
(* and votes as p did where it may. If q = p the second builds on the first. *)
UpdateState(q, p, pp) ==
  LET old  == state[q][p]
      seen == [maxBal  |-> Larger(old.maxBal, pp.maxBal),
               maxVBal |-> Larger(old.maxVBal, pp.maxVBal),
               maxVVal |-> IF old.maxVBal < pp.maxVBal THEN pp.maxVVal ELSE old.maxVVal]
      own  == IF q = p THEN seen ELSE state[q][q]
      vote == IF Adopts(q, pp) THEN pp ELSE own
  IN  state' = [state EXCEPT ![q][p] = seen,
                             ![q][q] = [maxBal  |-> Larger(own.maxBal, pp.maxBal),
                                        maxVBal |-> vote.maxVBal,
                                        maxVVal |-> vote.maxVVal]]

(* The sender of m does not know what q's own view has become. *)
IsBehind(m, q) ==
  m.state[q].maxBal < state'[q][q].maxBal \/ m.state[q].maxVBal < state'[q][q].maxVBal

(* The values for which some views show a quorum voting in one ballot. *)
ChosenIn(views) ==
  LET Agreed(vote) == \E Q \in Quorum : \A r \in Q :
                        views[r].maxVBal = vote.maxVBal /\ views[r].maxVVal = vote.maxVVal
  IN  {views[q].maxVVal : q \in {q \in Participant : views[q].maxVBal # -1 /\ Agreed(views[q])}}

chosen == UNION {ChosenIn(state[p]) : p \in Participant}

Consistency == Cardinality(chosen) <= 1  \* at most one value is chosen
=============================================================================
