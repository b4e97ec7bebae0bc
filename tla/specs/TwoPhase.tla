------------------------------ MODULE TwoPhase ------------------------------
(* Two-phase commit: a coordinator commits once every resource manager has *)
(* told it that it is prepared, and may abort until then.                  *)
CONSTANT RM

VARIABLES rmState, tmState, tmPrepared, msgs

vars == <<rmState, tmState, tmPrepared, msgs>>

Init == tmState = "init" /\ tmPrepared = {} /\ msgs = {} /\ rmState = [r \in RM |-> "working"]

Ready(r) == [type |-> "Prepared", rm |-> r]
Become(r, stage) == rmState' = [rmState EXCEPT ![r] = stage]

RMPrepare(r) ==
  /\ rmState[r] = "working"                               \* r is still working
  /\ Become(r, "prepared")
  /\ msgs' = msgs \cup {Ready(r)}
  /\ UNCHANGED <<tmState, tmPrepared>>

TMRcvPrepared(r) ==
  /\ tmState = "init"                                     \* the coordinator has not decided
  /\ Ready(r) \in msgs                                    \* r has said that it is prepared
  /\ tmPrepared' = {r} \cup tmPrepared
  /\ UNCHANGED <<rmState, tmState, msgs>>

Announce(outcome) ==
  tmState' = "done" /\ msgs' = msgs \cup {[type |-> outcome]} /\ UNCHANGED <<rmState, tmPrepared>>

TMCommit ==
  /\ tmState = "init"                                     \* the coordinator has not decided
  /\ RM \subseteq tmPrepared                              \* it has heard from every manager
  /\ Announce("Commit")

TMAbort ==
  /\ tmState = "init"                                     \* the coordinator has not decided
  /\ Announce("Abort")

Obey(r, outcome, stage) ==
  /\ [type |-> outcome] \in msgs                          \* that outcome was announced
  /\ Become(r, stage)
  /\ UNCHANGED <<tmState, tmPrepared, msgs>>

RMRcvCommitMsg(r) == Obey(r, "Commit", "committed")
RMRcvAbortMsg(r) == Obey(r, "Abort", "aborted")

Next ==
  \/ \E r \in RM : RMPrepare(r) \/ TMRcvPrepared(r)
  \/ TMCommit \/ TMAbort
  \/ \E r \in RM : RMRcvCommitMsg(r) \/ RMRcvAbortMsg(r)

Spec == Init /\ [][Next]_vars

Consistent == ~({"committed", "aborted"} \subseteq {rmState[r] : r \in RM})  \* no manager commits while another aborts
=============================================================================
