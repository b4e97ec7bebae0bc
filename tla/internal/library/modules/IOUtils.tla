---- MODULE IOUtils ----
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

zeroPadN(n, width) ==
  LET RECURSIVE Padded(_)
      Padded(text) == IF Len(text) < width THEN Padded("0" \o text) ELSE text
  IN  Padded(ToString(n))
====
