---- MODULE TLCExt ----
LOCAL INSTANCE TLC

AssertEq(x, y) == x = y \/ Print(<<"AssertEq: not equal", x, y>>, FALSE)
TLCGetAndSet(key, Combine(_, _), operand, initial) ==
  CHOOSE before \in {TLCGetOrDefault(key, initial)} : TLCSet(key, Combine(before, operand))
TLCCache(x, key) == x
TLCNoOp(x) == x

(* These serve TLC's debugger and its interactive runs. *)
TLCDefer(x) == TRUE
PickSuccessor(x) == TRUE
====
