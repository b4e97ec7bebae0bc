------------------------------- MODULE Notes --------------------------------
(* Ten texts that clients share, each under a digit.                         *)
EXTENDS Sequences
VARIABLE text

Digit == {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"}

Init == text = [d \in Digit |-> ""]

Show(d, s) == s = text[d] /\ UNCHANGED text
Replace(d, s) == text' = [text EXCEPT ![d] = s]
Continue(d, s) == text' = [text EXCEPT ![d] = text[d] \o s]

Next == \E d \in Digit, s \in STRING : Show(d, s) \/ Replace(d, s) \/ Continue(d, s)
=============================================================================
