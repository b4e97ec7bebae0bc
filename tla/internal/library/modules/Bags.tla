---- MODULE Bags ----
EXTENDS TLC
LOCAL INSTANCE Naturals
LOCAL INSTANCE FiniteSetsExt

EmptyBag == <<>>
SetToBag(set) == [x \in set |-> 1]
BagToSet(bag) == DOMAIN bag
BagIn(x, bag) == x \in DOMAIN bag
CopiesIn(x, bag) == IF x \in DOMAIN bag THEN bag[x] ELSE 0
BagUnion(bags) == FoldSet((+), <<>>, bags)
BagOfAll(Image(_), bag) == FoldSet(LAMBDA x, all : all (+) (Image(x) :> bag[x]), <<>>, DOMAIN bag)
small \sqsubseteq large == \A x \in DOMAIN small : small[x] <= CopiesIn(x, large)
SubBag(bag) ==
  FoldSet(LAMBDA x, parts : parts \cup {part (+) (x :> n) : part \in parts, n \in 1..bag[x]}, {<<>>}, DOMAIN bag)
====
