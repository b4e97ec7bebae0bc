------------------------------- MODULE Paxos -------------------------------
(* Classic single-decree Paxos. Each ballot has a leader of its own. *)
EXTENDS Quorums

CONSTANTS Acceptor, Value, None, Quorum, MaxBallot

VARIABLES maxBal,  \* each acceptor's promise,
          maxVBal, \* and the ballot
          maxVVal, \* and value of its latest vote
          msgs

vars == <<maxBal, maxVBal, maxVVal, msgs>>

Ballot == 0..MaxBallot

Majorities == MajoritiesOf(Acceptor)

Sent(type, b) == {m \in msgs : m.type = type /\ m.bal = b}

Post(m) == msgs' = msgs \cup {m}

Init ==
  /\ msgs = {}
  /\ maxBal = [a \in Acceptor |-> -1]
  /\ maxVBal = maxBal
  /\ maxVVal = [a \in Acceptor |-> None]

Phase1a(b) == Post([type |-> "1a", bal |-> b]) /\ UNCHANGED <<maxBal, maxVBal, maxVVal>>

Phase1b(a, b) ==
  /\ maxBal[a] < b                                        \* b is above a's promise
  /\ [type |-> "1a", bal |-> b] \in msgs                  \* ballot b has started
  /\ maxBal' = [maxBal EXCEPT ![a] = b]
  /\ Post([type |-> "1b", acc |-> a, bal |-> b, mbal |-> maxVBal[a], mval |-> maxVVal[a]])
  /\ UNCHANGED <<maxVBal, maxVVal>>

(* The latest vote that Q's promises report is for v, or they report none. *)
Permits(promises, Q, v) ==
  LET heard  == {m \in promises : m.acc \in Q}
      latest == Highest({m.mbal : m \in heard}, -1)
  IN  latest = -1 \/ \E m \in heard : m.mbal = latest /\ m.mval = v

Phase2a(b, v) ==
  LET promises == Sent("1b", b)
      ready    == {Q \in Quorum : Q \subseteq {m.acc : m \in promises}} IN
  /\ Sent("2a", b) = {}                                   \* nothing is proposed at b yet
  /\ ready # {}                                           \* a quorum has promised b
  /\ \E Q \in ready : Permits(promises, Q, v)             \* v is the value of that quorum's highest vote
  /\ Post([type |-> "2a", bal |-> b, val |-> v])
  /\ UNCHANGED <<maxBal, maxVBal, maxVVal>>

Phase2b(a, b) ==
  /\ maxBal[a] <= b                                       \* a has promised nothing above b
  /\ \E m \in Sent("2a", b) :
       /\ maxBal' = [maxBal EXCEPT ![a] = b]
       /\ maxVBal' = [maxVBal EXCEPT ![a] = b]
       /\ maxVVal' = [maxVVal EXCEPT ![a] = m.val]
       /\ Post([type |-> "2b", acc |-> a, bal |-> b, val |-> m.val])

Next ==
  \E b \in Ballot :
    \/ Phase1a(b)
    \/ \E a \in Acceptor : Phase1b(a, b)
    \/ \E v \in Value : Phase2a(b, v)
    \/ \E a \in Acceptor : Phase2b(a, b)

Spec == Init /\ [][Next]_vars

HasQuorum(vote) == \E Q \in Quorum : \A a \in Q : [vote EXCEPT !.acc = a] \in msgs

chosen == {m.val : m \in {m \in msgs : m.type = "2b" /\ HasQuorum(m)}}

Correctness == Cardinality(chosen) <= 1                   \* at most one value is chosen

(* If the promises stay below some ballot, a value is chosen. They only grow, *)
(* so that is to say: if they stop changing. In a run that has ended they do. *)
Liveness == <>[][FALSE]_maxBal => <>(chosen # {})
=============================================================================
