(* TEST
   exit: 0
*)
---- MODULE TextFormats ----
EXTENDS Integers, Sequences, TLC, TLCExt, Json, SVG, GraphViz, IOUtils
ASSUME ToJson([tags |-> {2, 1}, quote |-> <<"\"\n", TRUE>>]) = "{\"tags\":[1,2],\"quote\":[\"\\\"\\n\",true]}"
ASSUME ToJson(0 :> <<>>) = "{\"0\":[]}" /\ AssertError("", ToJson(Nat)) /\ AssertError("", ToJsonObject({1}))
ASSUME SVGElemToString(Group(<<SVGElem("text", [font_size |-> "it's"], <<>>, "<b> & c")>>, <<>>))
        = "<g><text font-size='it&apos;s'>&lt;b&gt; &amp; c</text></g>"
ASSUME AssertError("", SVGElemToString(SVGElem("g><b", <<>>, <<>>, "")))
ASSUME Circle(1, 2, 3, [r |-> "9", fill |-> "red"]).attrs = [cx |-> "1", cy |-> "2", r |-> "3", fill |-> "red"]
ASSUME SVGDoc(Group(<<>>, <<>>), -5, 0, 40, 30, <<>>).attrs.viewBox = "-5 0 40 30"
ASSUME NodeOfRingNetwork(50, 50, 10, 1, 8) = [x |-> 57, y |-> 57]
ASSUME PointOnLine([x |-> 0, y |-> 10], [x |-> 9, y |-> 0], 3) = [x |-> 3, y |-> 6]
ASSUME NodesOfDirectedMultiGraph({"only"}, {}, [view_width |-> 100, view_height |-> 100]).only = [x |-> 90, y |-> 50]
ASSUME LET dot == DotDiGraph([node |-> {1}, edge |-> {}], LAMBDA n : "a\"b", LAMBDA e : "")
       IN SubSeq(dot, Len(dot) - 15, Len(dot)) = "[label=\"a\\\"b\"];}"
ASSUME atoi("-12") = -12 /\ AssertError("", atoi("1x")) /\ zeroPadN(7, 3) = "007" /\ zeroPadN(123, 2) = "123"
====
---- CONFIG TextFormats ----
====
