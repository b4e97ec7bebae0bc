---------------------------- MODULE EagerVoting ----------------------------
(* Consensus by voting, with no messages. An acceptor may promise a later *)
(* ballot in the same step in which it votes.                             *)
EXTENDS Quorums

CONSTANTS Acceptor, Value, Quorum, MaxBallot

VARIABLES votes, \* each acceptor's set of <<ballot, value>>
          maxBal

Ballot == 0..MaxBallot

Majorities == MajoritiesOf(Acceptor)

Init == votes = [a \in Acceptor |-> {}] /\ maxBal = [a \in Acceptor |-> -1]

IncreaseMaxBal(a, b) ==
  /\ maxBal[a] < b                                        \* b is above a's promise
  /\ maxBal' = [maxBal EXCEPT ![a] = b]
  /\ UNCHANGED votes

(* Q will cast no more votes below b, and its latest one there was for v. *)
ShowsSafe(Q, b, v) ==
  LET earlier == {vote \in UNION {votes[a] : a \in Q} : vote[1] < b}
  IN  /\ \A a \in Q : b <= maxBal[a]
      /\ earlier = {} \/ <<Highest({vote[1] : vote \in earlier}, -1), v>> \in earlier

VoteAndPromise(a, b, v, c) ==
  /\ maxBal[a] <= b                                       \* a has promised nothing above b
  /\ \A vote \in votes[a] : vote[1] # b                   \* a has not voted at b
  /\ \A other \in Acceptor \ {a} :                        \* no one voted for another value at b
       \A vote \in votes[other] : vote[1] = b => vote[2] = v
  /\ \E Q \in Quorum : ShowsSafe(Q, b, v)                 \* a quorum shows v safe at b
  /\ b <= c                                               \* the new promise is at least b
  /\ votes' = [votes EXCEPT ![a] = @ \cup {<<b, v>>}]
  /\ maxBal' = [maxBal EXCEPT ![a] = c]

VoteFor(a, b, v) == \E c \in Ballot : VoteAndPromise(a, b, v, c)

Next == \E a \in Acceptor, b \in Ballot : IncreaseMaxBal(a, b) \/ \E v \in Value : VoteFor(a, b, v)

Spec == Init /\ [][Next]_<<votes, maxBal>>

chosen ==
  {vote[2] : vote \in {vote \in UNION {votes[a] : a \in Acceptor} :
                         \E Q \in Quorum : \A a \in Q : vote \in votes[a]}}

Consistency == Cardinality(chosen) <= 1                   \* at most one value is chosen
=============================================================================
