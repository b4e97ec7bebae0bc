---- MODULE Facts ----
EXTENDS Integers, Sequences, FiniteSets, Bags, TLC

ASSUME 7 \div 2 = 3 /\ (-7) \div 2 = -4 /\ (-7) % 2 = 1 /\ -2 ^ 2 = -4 /\ 2 - 3 - 4 = -5 /\ \h1F + \b11 + \o7 = 41
ASSUME \/ /\ FALSE
          /\ TRUE
       \/ /\ TRUE
          /\ \/ FALSE
             \/ TRUE
ASSUME ∀ n ∈ 1‥3 : n ≠ 0 ∧ ¬(n ≥ 4)  (* a (* nested *) comment *)

ASSUME <<1, 2>> = [i \in 1..2 |-> i] /\ [a |-> 1] = ("a" :> 1) /\ (2 :> 0 @@ 1 :> 5) = <<5, 0>>
ASSUME [[a |-> <<1, 2>>] EXCEPT !.a[2] = @ + 1, !.a[2] = @ * 2].a = <<1, 6>>
ASSUME [x, y \in 1..2 |-> x - y][2, 1] = 1 /\ {a + b : <<a, b>> \in {1} \X {2, 3}} = {3, 4}
ASSUME Cardinality({1, 2} \X {3} \X {4, 5}) = 4 /\ <<<<1, 3>>, 4>> \in ({1} \X {3}) \X {4}
ASSUME SubSeq(<<1, 2, 3>>, 2, 3) \o Tail(<<7, 8>>) = <<2, 3, 8>> /\ SubSeq(<<1>>, 3, 2) = <<>> /\ "ab" \o "c" = "abc"
ASSUME SortSeq(<<3, 1, 2>>, <) = <<1, 2, 3>> /\ SelectSeq(<<1, 2, 3>>, LAMBDA n : n # 2) = <<1, 3>>
ASSUME CopiesIn(1, SetToBag({1}) (+) SetToBag({1, 2})) = 2 /\ SetToBag({1}) (-) SetToBag({1}) = EmptyBag

(* None of these sets is listed. *)
ASSUME 1..100 \in SUBSET Nat /\ {-1} \notin SUBSET Nat /\ <<1, 2>> \in Seq(Nat \ {0})
ASSUME [n \in 1..40 |-> n] \in [1..40 -> Nat] /\ [a |-> {1}] \in [a : SUBSET (1..90)] \cup [b : Int]
ASSUME <<2>> \in [{1} -> {n \in Nat : n % 2 = 0}] /\ [n \in Nat |-> n * n][12] = 144

ASSUME (CHOOSE n \in {3, 1, 2} : n > 1) = 2 /\ (CHOOSE s \in {{1, 2}, {3}} : TRUE) = {3}
ASSUME (CHOOSE s \in {"zebra", "apple"} : TRUE) = "zebra"

Second(unused, x) == x
ASSUME Second(<<>>[1], 2) = 2
Twice(F(_), x) == F(F(x))
a ++ b == a + 2 * b
ASSUME Twice(LAMBDA n : n ++ 1, 0) = 4

RECURSIVE Even(_), Odd(_)
Even(n) == n = 0 \/ Odd(n - 1)
Odd(n) == n # 0 /\ Even(n - 1)
ASSUME Even(10) /\ ~Even(7)
ASSUME \A k \in 1..3 : LET sum[n \in Nat] == IF n = 0 THEN k ELSE n + sum[n - 1] IN sum[4] = 10 + k

(* A recursive body must not hide that a guard mentions the bound name. *)
RECURSIVE Reaches(_, _)
Reaches(from, to) == from = to \/ \E n \in 1..5 : n = from + 1 /\ Reaches(n, to)
ASSUME Reaches(1, 5) /\ ~Reaches(3, 2)

(* A remembered value depends on the key of a part, even when it reads the whole. *)
ASSUME \A f \in [1..3 -> 1..3] : \A round \in 1..3 : \A i \in 1..3 :
         Cardinality({j \in 1..3 : f[j] = f[i]}) = (IF f[1] = f[i] THEN 1 ELSE 0) + Cardinality({j \in 2..3 : f[j] = f[i]})

---- MODULE Scaled ----
CONSTANT Factor
Times(n) == n * Factor
====
By(k) == INSTANCE Scaled WITH Factor <- k + 1
ASSUME By(2)!Times(By(0)!Times(5)) = 15

Parts == /\ 1 = 2
         /\ second :: TRUE
ASSUME ~Parts!1 /\ Parts!second
====
