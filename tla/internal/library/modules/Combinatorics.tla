---- MODULE Combinatorics ----
EXTENDS Naturals
LOCAL INSTANCE FiniteSetsExt

factorial[n \in Nat] == ProductSet(1..n)
choose(n, k) == ProductSet((n - k + 1)..n) \div factorial[k]
====
