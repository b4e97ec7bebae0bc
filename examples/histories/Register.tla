---------------------------- MODULE Register ----------------------------
(* A register with compare-and-set. A history is linearizable if its     *)
(* operations can be put in an order that is a behaviour of this spec.   *)
EXTENDS Integers

CONSTANT Start \* the first value; -1 stands for a register that is empty
VARIABLE held

Init == held = Start

Read(v) == /\ held = v
           /\ UNCHANGED held

Write(v) == held' = v

Swap(expected, v) == /\ held = expected
                     /\ held' = v

\* A compare-and-set that says that it found another value.
Refuse(expected) == /\ held # expected
                    /\ UNCHANGED held

Next == \/ \E v \in Int : Read(v) \/ Write(v)
        \/ \E expected, v \in Int : Swap(expected, v)
        \/ \E expected \in Int : Refuse(expected)
=========================================================================
