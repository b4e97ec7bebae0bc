-------------------------------- MODULE Tally --------------------------------
EXTENDS Naturals
CONSTANTS Worker, Rounds

(* --algorithm Tally {
  variable total = 0;
  process (w \in Worker)
    variables left = Rounds, seen;
  {
    Loop: while (left > 0) {
      Read:  seen := total;
      Write: await total = seen;
             total := seen + 1;
             left := left - 1;
    };
  }
  process (reporter = 0) { Report: await total > 0 }
} *)
\* BEGIN TRANSLATION (chksum(pcal) = "71d3dec6" /\ chksum(tla) = "c971fac3")
CONSTANT defaultInitValue
VARIABLES pc, total, left, seen

vars == << pc, total, left, seen >>

ProcSet == (Worker) \cup {0}

Init == (* Global variables *)
        /\ total = 0
        (* Process w *)
        /\ left = [self \in Worker |-> Rounds]
        /\ seen = [self \in Worker |-> defaultInitValue]
        /\ pc = [self \in ProcSet |-> CASE self \in Worker -> "Loop"
                                        [] self = 0 -> "Report"]

Loop(self) == /\ pc[self] = "Loop"
              /\ IF left[self] > 0
                    THEN /\ pc' = [pc EXCEPT ![self] = "Read"]
                    ELSE /\ pc' = [pc EXCEPT ![self] = "Done"]
              /\ UNCHANGED << total, left, seen >>

Read(self) == /\ pc[self] = "Read"
              /\ seen' = [seen EXCEPT ![self] = total]
              /\ pc' = [pc EXCEPT ![self] = "Write"]
              /\ UNCHANGED << total, left >>

Write(self) == /\ pc[self] = "Write"
               /\ total = seen[self]
               /\ total' = seen[self] + 1
               /\ left' = [left EXCEPT ![self] = left[self] - 1]
               /\ pc' = [pc EXCEPT ![self] = "Loop"]
               /\ seen' = seen

w(self) == Loop(self) \/ Read(self) \/ Write(self)

Report == /\ pc[0] = "Report"
          /\ total > 0
          /\ pc' = [pc EXCEPT ![0] = "Done"]
          /\ UNCHANGED << total, left, seen >>

reporter == Report

(* Allow infinite stuttering to prevent deadlock on termination. *)
Terminating == /\ \A self \in ProcSet: pc[self] = "Done"
               /\ UNCHANGED vars

Next == reporter
           \/ (\E self \in Worker: w(self))
           \/ Terminating

Spec == Init /\ [][Next]_vars

Termination == <>(\A self \in ProcSet: pc[self] = "Done")

\* END TRANSLATION
==============================================================================
