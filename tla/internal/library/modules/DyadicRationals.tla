---- MODULE DyadicRationals ----
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

LOCAL Lowest(n, d) ==
  LET RECURSIVE Divisor(_, _)
      Divisor(a, b) == IF b = 0 THEN a ELSE Divisor(b, a % b)
  IN  [num |-> n \div Divisor(n, d), den |-> d \div Divisor(n, d)]

Zero == Lowest(0, 1)
One == Lowest(1, 1)
Half(x) == Lowest(x.num, 2 * x.den)
Add(x, y) == Lowest(x.num * y.den + y.num * x.den, x.den * y.den)
IsDyadicRational(x) ==
  LET RECURSIVE IsPower(_)
      IsPower(d) == d = 1 \/ (d > 1 /\ d % 2 = 0 /\ IsPower(d \div 2))
  IN  IsPower(x.den)
PrettyPrint(x) == ToString(x.num) \o IF x \in {Zero, One} THEN "" ELSE "/" \o ToString(x.den)
====
