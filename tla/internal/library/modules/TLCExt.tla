---- MODULE TLCExt ----
LOCAL INSTANCE TLC

AssertEq(x, y) == x = y \/ Print(<<"AssertEq: not equal", x, y>>, FALSE)
TLCGetAndSet(key, Combine(_, _), operand, initial) ==
  CHOOSE before \in {TLCGetOrDefault(key, initial)} : TLCSet(key, Combine(before, operand))

(* A postcondition is evaluated only when nothing else has failed. *)
CounterExample == [state |-> {}, action |-> {}]
ToTrace(example) == [i \in {pair[1] : pair \in example.state} |-> (CHOOSE pair \in example.state : pair[1] = i)[2]]

TLCNoOp(x) == x

(* These serve TLC's debugger and its interactive runs. *)
TLCDefer(x) == TRUE
PickSuccessor(x) == TRUE
====
