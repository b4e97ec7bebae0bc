---- MODULE SVG ----
(* Enough for a spec that draws itself to be checked. Nothing is drawn. *)
LOCAL INSTANCE TLC

LOCAL Figure(name, numbers, more) ==
  [name |-> name, attrs |-> [key \in DOMAIN numbers |-> ToString(numbers[key])] @@ more, children |-> <<>>, innerText |-> ""]

SVGElem(name, attrs, children, text) == [Figure(name, <<>>, attrs) EXCEPT !.children = children, !.innerText = text]
Line(x1, y1, x2, y2, attrs) == Figure("line", [x1 |-> x1, y1 |-> y1, x2 |-> x2, y2 |-> y2], attrs)
Circle(x, y, radius, attrs) == Figure("circle", [cx |-> x, cy |-> y, r |-> radius], attrs)
Rect(x, y, width, height, attrs) == Figure("rect", [x |-> x, y |-> y, width |-> width, height |-> height], attrs)
Image(x, y, width, height, link, attrs) == [Rect(x, y, width, height, [href |-> link] @@ attrs) EXCEPT !.name = "image"]
Text(x, y, text, attrs) == [Figure("text", [x |-> x, y |-> y], attrs) EXCEPT !.innerText = text]
Group(children, attrs) == SVGElem("g", attrs, children, "")
Svg(children, attrs) == SVGElem("svg", attrs, children, "")
SVGDoc(children, x, y, width, height, attrs) == Svg(<<children>>, attrs)
====
