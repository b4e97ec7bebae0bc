------------------------------ MODULE Cassandra ------------------------------
(* Cassandra's lightweight transactions: compare-and-set on one cell, by     *)
(* Paxos with a read between the promises and the proposal. With Repaired =  *)
(* FALSE the guards are the published ones, which break all the invariants.  *)
EXTENDS Quorums

CONSTANTS Acceptor, Value, None, Quorum, MaxBallot, Repaired, ReadRepair,
          Operator  \* how the stored value is compared with the expected one

VARIABLES maxBal, maxAccBal, maxAccVal, maxComBal, maxComVal,
          dataResult, \* each replica's cell
          balValue,   \* what each ballot expects and sets
          msgs

accepted == <<maxAccBal, maxAccVal>>
committed == <<maxComBal, maxComVal>>
replicas == <<maxBal, accepted, committed, dataResult>>
vars == <<replicas, balValue, msgs>>

Ballot == 0..MaxBallot

Majorities == MajoritiesOf(Acceptor)

Each(x) == [a \in Acceptor |-> x]

Init ==
  /\ maxBal = Each(-1) /\ maxAccBal = Each(-1) /\ maxComBal = Each(-1)
  /\ maxAccVal = Each(None) /\ maxComVal = Each(None)
  /\ dataResult = Each([value |-> None, version |-> 0])
  /\ balValue = [b \in Ballot |-> [expVal |-> None, setVal |-> None]]
  /\ msgs = {}

Sent(type, b) == {m \in msgs : m.type = type /\ m.bal = b}
From(Q, type, b) == {m \in Sent(type, b) : m.acc \in Q}
AllSent(Q, type, b) == Q \subseteq {m.acc : m \in Sent(type, b)}
Post(m) == msgs' = msgs \cup {m}

Satisfies(stored, expected) ==
  \/ stored = None
  \/ CASE Operator = "="  -> stored = expected  [] Operator = "/=" -> stored # expected
       [] Operator = "<"  -> stored < expected  [] Operator = "<=" -> stored <= expected
       [] Operator = ">"  -> stored > expected  [] Operator = ">=" -> stored >= expected

LastAccepted(promises) == Highest({m.maxAccBal : m \in promises}, -1)
LastCommitted(promises) == Highest({m.maxComBal : m \in promises}, -1)
InProgress(promises) == LastAccepted(promises) > LastCommitted(promises)

CAS(ev, sv, b) ==
  /\ [type |-> "Prepare", bal |-> b] \notin msgs          \* ballot b is unused
  /\ Post([type |-> "Prepare", bal |-> b])
  /\ balValue' = [balValue EXCEPT ![b] = [expVal |-> ev, setVal |-> sv]]
  /\ UNCHANGED replicas

Promise(a) ==
  \E m \in msgs :
    /\ m.type = "Prepare"
    /\ maxBal[a] < m.bal                                  \* the ballot is above a's promise
    /\ maxBal' = [maxBal EXCEPT ![a] = m.bal]
    /\ Post([type |-> "Promise", acc |-> a, bal |-> m.bal,
             maxAccBal |-> maxAccBal[a], maxAccVal |-> maxAccVal[a],
             maxComBal |-> maxComBal[a], maxComVal |-> maxComVal[a]])
    /\ UNCHANGED <<accepted, committed, dataResult, balValue>>

(* Finish a proposal that was accepted and not committed, or else read. *)
Propose(b) ==
  /\ Sent("Propose", b) = {}                              \* nothing is proposed at b yet
  /\ Repaired => Sent("Read", b) = {}                     \* b has not begun to read
  /\ \E Q \in Quorum :
       LET promises == From(Q, "Promise", b) IN
       /\ AllSent(Q, "Promise", b)                        \* a quorum has promised b
       /\ IF InProgress(promises)
          THEN \E m \in {m \in promises : m.maxAccBal = LastAccepted(promises)} :
                 Post([type |-> "Propose", bal |-> b, val |-> m.maxAccVal])
          ELSE Post([type |-> "Read", bal |-> b])
  /\ UNCHANGED <<replicas, balValue>>

Read(a) ==
  \E m \in msgs :
    /\ m.type = "Read"
    /\ Post([type |-> "Result", acc |-> a, bal |-> m.bal,
             value |-> dataResult[a].value, version |-> dataResult[a].version])
    /\ UNCHANGED <<replicas, balValue>>

Decisions(b) == Sent("Propose", b) \cup Sent("Terminate", b)

Result(b) ==
  /\ Repaired => Decisions(b) = {}                        \* b has not decided yet
  /\ \E Q \in Quorum :
       LET promises == From(Q, "Promise", b)
           replies  == From(Q, "Result", b)
           newest   == Highest({m.version : m \in replies}, -1) IN
       /\ AllSent(Q, "Result", b)                         \* a quorum has answered the read
       /\ Repaired => AllSent(Q, "Promise", b)            \* that quorum has promised b
       /\ Repaired => ~InProgress(promises)               \* its promises show nothing in progress
       /\ Repaired => newest > LastCommitted(promises)    \* the read is as new as every commit they report
       /\ \E m \in {m \in replies : m.version = newest} :
            LET decision == IF Satisfies(m.value, balValue[b].expVal)
                            THEN [type |-> "Propose", bal |-> b, val |-> balValue[b].setVal]
                            ELSE [type |-> "Terminate", bal |-> b]
            IN  IF ReadRepair /\ \E other \in replies : other.value # m.value
                THEN msgs' = msgs \cup {decision, [type |-> "Repair", value |-> m.value, version |-> newest]}
                ELSE Post(decision)
  /\ UNCHANGED <<replicas, balValue>>

Repair(a) ==
  \E m \in msgs :
    /\ m.type = "Repair"
    /\ Repaired => dataResult[a].version < m.version      \* the repair is newer than a's cell
    /\ dataResult' = [dataResult EXCEPT ![a] = [value |-> m.value, version |-> m.version]]
    /\ UNCHANGED <<maxBal, accepted, committed, balValue, msgs>>

Accept(a) ==
  \E m \in msgs :
    /\ m.type = "Propose"
    /\ maxBal[a] <= m.bal                                 \* a has promised nothing above the ballot
    /\ maxBal' = [maxBal EXCEPT ![a] = m.bal]
    /\ maxAccBal' = [maxAccBal EXCEPT ![a] = m.bal]
    /\ maxAccVal' = [maxAccVal EXCEPT ![a] = m.val]
    /\ Post([type |-> "Accept", acc |-> a, bal |-> m.bal, val |-> m.val])
    /\ UNCHANGED <<committed, dataResult, balValue>>

Commit(b) ==
  /\ Sent("Commit", b) = {}                               \* b is not committed yet
  /\ \E Q \in Quorum :
       /\ AllSent(Q, "Accept", b)                         \* a quorum has accepted b
       /\ \E v \in IF Repaired THEN {m.val : m \in From(Q, "Accept", b)} ELSE {balValue[b].setVal} :
            Post([type |-> "Commit", bal |-> b, val |-> v])
  /\ UNCHANGED <<replicas, balValue>>

Ack(a) ==
  \E m \in msgs :
    /\ m.type = "Commit"
    /\ maxBal[a] <= m.bal                                 \* a has promised nothing above the ballot
    /\ maxBal' = [maxBal EXCEPT ![a] = m.bal]
    /\ maxComBal' = [maxComBal EXCEPT ![a] = m.bal]
    /\ maxComVal' = [maxComVal EXCEPT ![a] = m.val]
    /\ dataResult' = [dataResult EXCEPT ![a] =
                        [value |-> m.val, version |-> 1 + IF Repaired THEN m.bal ELSE @.version]]
    /\ Post([type |-> "Ack", acc |-> a, bal |-> m.bal, val |-> m.val])
    /\ UNCHANGED <<accepted, balValue>>

Next ==
  \/ \E ev \in Value, sv \in Value, b \in Ballot : CAS(ev, sv, b)
  \/ \E b \in Ballot : Propose(b) \/ Result(b) \/ Commit(b)
  \/ \E a \in Acceptor : Promise(a) \/ Read(a) \/ Accept(a) \/ Ack(a) \/ Repair(a)

Spec == Init /\ [][Next]_vars

IsChosen(m) ==
  \E Q \in Quorum : \A a \in Q : [type |-> "Accept", acc |-> a, bal |-> m.bal, val |-> m.val] \in msgs

CommitIsChosen == \A m \in msgs : m.type = "Commit" => IsChosen(m)  \* a quorum accepted what is committed

OneProposal ==                                            \* a ballot decides at most once
  \A m \in msgs : m.type \in {"Propose", "Terminate"} => Cardinality(Decisions(m.bal)) = 1

NoLostUpdate ==                                           \* a chosen update's condition holds for the one before it
  LET chosen == {m \in msgs : m.type = "Propose" /\ IsChosen(m)} IN
  \A m \in chosen : Sent("Read", m.bal) # {} =>
    LET before == Highest({c.bal : c \in {c \in chosen : c.bal < m.bal}}, -1)
    IN  \A c \in chosen : c.bal = before => Satisfies(c.val, balValue[m.bal].expVal)
=============================================================================
