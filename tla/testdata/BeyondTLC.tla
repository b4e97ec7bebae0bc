---- MODULE BeyondTLC ----
EXTENDS Integers, FiniteSets

ASSUME 2 ^ 64 = 18446744073709551616 /\ 2 ^ 63 - 1 + 1 > 0 /\ (2 ^ 70) \div (2 ^ 68) = 4 /\ -(2 ^ 63) - 1 < 0
ASSUME 2 ^ 80 \in Nat /\ 2 ^ 80 \in 0..2 ^ 81 /\ Cardinality(SUBSET (1..40)) = 2 ^ 40

None == CHOOSE n : n \notin Nat
ASSUME None \notin Nat /\ None # 0 /\ None = None

fib[n \in Nat] == IF n < 2 THEN n ELSE fib[n - 1] + fib[n - 2]
ASSUME fib[100] = 354224848179261915075
====
