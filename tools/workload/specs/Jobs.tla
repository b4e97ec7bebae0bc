-------------------------------- MODULE Jobs --------------------------------
(* A small state that does not grow: a bounded queue of jobs, and workers.  *)
EXTENDS Naturals, Sequences
VARIABLES queue, worker, done, issued

Workers == {"w1", "w2", "w3", "w4"}
Idle == [busy |-> FALSE, job |-> 0]

Init == /\ queue = <<>>
        /\ worker = [w \in Workers |-> Idle]
        /\ done = [w \in Workers |-> 0]
        /\ issued = 0

Submit(size) == /\ Len(queue) < 8
                /\ issued' = issued + 1
                /\ queue' = Append(queue, [id |-> issued', size |-> size])
                /\ UNCHANGED <<worker, done>>

Take(w) == /\ queue # <<>> /\ ~worker[w].busy
           /\ worker' = [worker EXCEPT ![w] = [busy |-> TRUE, job |-> Head(queue).id]]
           /\ queue' = Tail(queue)
           /\ UNCHANGED <<done, issued>>

Finish(w) == /\ worker[w].busy
             /\ worker' = [worker EXCEPT ![w].busy = FALSE]
             /\ done' = [done EXCEPT ![w] = @ + 1]
             /\ UNCHANGED <<queue, issued>>

Next == (\E size \in 1..9 : Submit(size)) \/ \E w \in Workers : Take(w) \/ Finish(w)
=============================================================================
