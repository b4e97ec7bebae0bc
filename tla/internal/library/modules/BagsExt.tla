---- MODULE BagsExt ----
LOCAL INSTANCE Integers
LOCAL INSTANCE Folds

BagRemoveAll(bag, x) == [y \in DOMAIN bag \ {x} |-> bag[y]]
SumBag(bag) == FoldBag(+, 0, bag)
ProductBag(bag) == FoldBag( * , 1, bag)
MapThenFoldBag(Combine(_, _), start, Image(_), Pick(_), bag) ==
  MapThenFoldSet(Combine, start,
                 LAMBDA x : FoldBag(LAMBDA sofar, y : Combine(sofar, Image(y)), start, [y \in {x} |-> bag[x]]),
                 LAMBDA rest : CHOOSE x \in rest : TRUE, DOMAIN bag)
====
