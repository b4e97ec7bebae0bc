------------------------------ MODULE PaxosEPR ------------------------------
(* Paxos in the style of effectively propositional logic: tables indexed by *)
(* node and ballot take the place of messages. Ballot 0 also means "never   *)
(* voted", so with Repaired = FALSE a value decided there is forgotten.     *)
EXTENDS Quorums

CONSTANTS Node, Value, None, Quorum, MaxBallot, Repaired

VARIABLES ballotStart, prepareMsg, proposeMsg, voteMsg, leftBallot, joinedBallot, decision

vars == <<ballotStart, prepareMsg, proposeMsg, voteMsg, leftBallot, joinedBallot, decision>>

Ballot == 0..MaxBallot

Majorities == MajoritiesOf(Node)

Row(x) == [b \in Ballot |-> x]
Table(x) == [n \in Node |-> Row(x)]

Init ==
  /\ ballotStart = Row(FALSE) /\ proposeMsg = Row(None)
  /\ prepareMsg = Table(None) /\ voteMsg = Table(None)
  /\ leftBallot = Table(FALSE) /\ joinedBallot = Table(FALSE)
  /\ decision = Table({})

(* The latest ballot below b in which one of these nodes voted. *)
LastVoted(nodes, b) == Highest({c \in 0..(b - 1) : \E n \in nodes : voteMsg[n][c] # None}, 0)

Phase1a(b) ==
  /\ Repaired => b > 0                                    \* ballot 0 is not used
  /\ ballotStart' = [ballotStart EXCEPT ![b] = TRUE]
  /\ UNCHANGED <<prepareMsg, proposeMsg, voteMsg, leftBallot, joinedBallot, decision>>

Phase1b(n, b) ==
  LET last == LastVoted({n}, b) IN
  /\ ballotStart[b]                                       \* ballot b has started
  /\ ~leftBallot[n][b]                                    \* n has not left b
  /\ prepareMsg' = [prepareMsg EXCEPT ![n][b] = <<last, IF last = 0 THEN None ELSE voteMsg[n][last]>>]
  /\ leftBallot' = [leftBallot EXCEPT ![n] = [c \in Ballot |-> c < b \/ leftBallot[n][c]]]
  /\ joinedBallot' = [joinedBallot EXCEPT ![n][b] = TRUE]
  /\ UNCHANGED <<ballotStart, proposeMsg, voteMsg, decision>>

Phase2a(b, Q) ==
  LET last == LastVoted(Q, b) IN
  /\ proposeMsg[b] = None                                 \* nothing is proposed at b yet
  /\ \A n \in Q : joinedBallot[n][b]                      \* all of Q have joined b
  /\ \E v \in IF last = 0 THEN Value ELSE {voteMsg[n][last] : n \in Q} \ {None} :
       proposeMsg' = [proposeMsg EXCEPT ![b] = v]
  /\ UNCHANGED <<ballotStart, prepareMsg, voteMsg, leftBallot, joinedBallot, decision>>

Phase2b(n, b) ==
  /\ proposeMsg[b] # None                                 \* a value is proposed at b
  /\ ~leftBallot[n][b]                                    \* n has not left b
  /\ voteMsg' = [voteMsg EXCEPT ![n][b] = proposeMsg[b]]
  /\ UNCHANGED <<ballotStart, prepareMsg, proposeMsg, leftBallot, joinedBallot, decision>>

AllVoted(Q, b, v) == \A n \in Q : voteMsg[n][b] = v

Learn(n, b, v, Q) ==
  /\ AllVoted(Q, b, v)                                    \* all of Q voted for v at b
  /\ decision' = [decision EXCEPT ![n][b] = @ \cup {v}]
  /\ UNCHANGED <<ballotStart, prepareMsg, proposeMsg, voteMsg, leftBallot, joinedBallot>>

Next ==
  \E b \in Ballot :
    \/ Phase1a(b)
    \/ \E n \in Node : Phase1b(n, b)
    \/ \E Q \in Quorum : Phase2a(b, Q)
    \/ \E n \in Node : Phase2b(n, b)
    \/ \E n \in Node, v \in Value, Q \in Quorum : Learn(n, b, v, Q)

Spec == Init /\ [][Next]_vars

Agreement == Cardinality(UNION {decision[n][b] : n \in Node, b \in Ballot}) <= 1  \* at most one value is decided

IsTrueReport(n, b, last, v) ==
  /\ joinedBallot[n][b]
  /\ last = 0 \/ (last < b /\ voteMsg[n][last] = v)
  /\ \A c \in Ballot : (c < b /\ (last = 0 \/ last < c)) => voteMsg[n][c] = None

(* Every quorum has a node that left ballot c without voting there for any *)
(* one value other than v.                                                 *)
OnlyChoosable(c, v) ==
  \A Q \in Quorum :
    LET left == {n \in Q : leftBallot[n][c]}
    IN  /\ Value # {v} => left # {}
        /\ \A w \in {voteMsg[n][c] : n \in Q} \ {v, None} : \E n \in left : voteMsg[n][c] # w

(* The inductive invariant. *)
Inv ==
  /\ Agreement
  /\ \A n \in Node, b \in Ballot :
       /\ voteMsg[n][b] \in {None, proposeMsg[b]}         \* a vote is for the proposed value
       /\ voteMsg[n][0] = None                            \* no one votes at ballot 0
       /\ \A v \in decision[n][b] :                       \* a decision has a quorum of votes
            \E Q \in Quorum : AllVoted(Q, b, v)
       /\ (prepareMsg[n][b] # None /\ prepareMsg[n][b][2] # None) =>  \* a promise reports the latest vote
            IsTrueReport(n, b, prepareMsg[n][b][1], prepareMsg[n][b][2])
       /\ joinedBallot[n][b] =>                           \* joining a ballot leaves the earlier ones
            \A c \in 0..(b - 1) : leftBallot[n][c]
  /\ \A b \in Ballot : proposeMsg[b] # None =>            \* no other value can be chosen below a proposal
       \A c \in 0..(b - 1) : OnlyChoosable(c, proposeMsg[b])
=============================================================================
