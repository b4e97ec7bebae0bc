------------------------------ MODULE JobQueue ------------------------------
(* Workers lease jobs from a queue. A lease may expire, and the job is then *)
(* leased again. Only the worker that holds the lease may finish a job.     *)
CONSTANTS Job, Worker, None

VARIABLES status, holder

Init ==
  /\ status = [j \in Job |-> "new"]
  /\ holder = [j \in Job |-> None]

Submit(j) ==
  /\ status[j] = "new"       \* the job was never submitted
  /\ status' = [status EXCEPT ![j] = "ready"]
  /\ UNCHANGED holder

Lease(w, j) ==
  /\ status[j] = "ready"     \* the job is waiting
  /\ status' = [status EXCEPT ![j] = "leased"]
  /\ holder' = [holder EXCEPT ![j] = w]

Expire(j) ==
  /\ status[j] = "leased"    \* the job is leased
  /\ status' = [status EXCEPT ![j] = "ready"]
  /\ holder' = [holder EXCEPT ![j] = None]

Finish(w, j) ==
  /\ holder[j] = w           \* the worker holds the lease
  /\ status' = [status EXCEPT ![j] = "done"]
  /\ holder' = [holder EXCEPT ![j] = None]

Next ==
  \E j \in Job :
    \/ Submit(j) \/ Expire(j)
    \/ \E w \in Worker : Lease(w, j) \/ Finish(w, j)
=============================================================================
