---- MODULE RealTime ----
(* A spec may extend this for its clock. Its two formulas are about real numbers, and are not evaluated. *)
EXTENDS Reals
VARIABLE now

LOCAL Unevaluated == \EE time : [](time \in Real)
RTBound(action, subscript, earliest, latest) == Unevaluated
RTnow(subscript) == Unevaluated
====
