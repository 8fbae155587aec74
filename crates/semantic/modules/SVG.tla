---- MODULE SVG ----
\* Pictures of states. An element is a record, and its attributes are a function from names to
\* strings. `CHOOSE result : TRUE` marks a primitive.
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC
LOCAL INSTANCE IOUtils

SVGElem(tag, attributes, inner, content) ==
    [name |-> tag, attrs |-> attributes, children |-> inner, innerText |-> content]

LOCAL Figure(tag, measures, attributes, content) ==
    SVGElem(tag, [key \in DOMAIN measures |-> ToString(measures[key])] @@ attributes, <<>>, content)

Line(fromX, fromY, toX, toY, attributes) ==
    Figure("line", [x1 |-> fromX, y1 |-> fromY, x2 |-> toX, y2 |-> toY], attributes, "")
Circle(centerX, centerY, radius, attributes) ==
    Figure("circle", [cx |-> centerX, cy |-> centerY, r |-> radius], attributes, "")
Rect(left, top, across, down, attributes) ==
    Figure("rect", [x |-> left, y |-> top, width |-> across, height |-> down], attributes, "")
Text(left, baseline, content, attributes) == Figure("text", [x |-> left, y |-> baseline], attributes, content)
Image(left, top, across, down, address, attributes) ==
    Figure("image", [x |-> left, y |-> top, width |-> across, height |-> down],
           ("xlink:href" :> address) @@ attributes, "")

Group(elements, attributes) == SVGElem("g", attributes, elements, "")
Svg(elements, attributes) == SVGElem("svg", attributes, elements, "")

\* A whole document that shows this rectangle of the element.
SVGDoc(element, left, top, across, down, attributes) ==
    LET box == ToString(left) \o " " \o ToString(top) \o " " \o ToString(across) \o " " \o ToString(down)
    IN Svg(<<element>>,
           "xmlns" :> "http://www.w3.org/2000/svg" @@ "xmlns:xlink" :> "http://www.w3.org/1999/xlink"
               @@ "viewBox" :> box @@ attributes)

\* The markup. An underscore in the name of an attribute becomes a hyphen.
SVGElemToString(element) == CHOOSE result : TRUE

\* Writes a file such as prefix007.svg, and gives the outcome of IOUtils!Serialize.
SVGSerialize(element, prefix, frame) ==
    Serialize(SVGElemToString(element), prefix \o zeroPadN(frame, 3) \o ".svg",
              [format |-> "TXT", charset |-> "UTF-8", openOptions |-> <<"WRITE", "CREATE", "TRUNCATE_EXISTING">>])

\* Layout. A point is a record with the fields x and y.

\* The point with this number among `count` that are spread evenly on a circle.
NodeOfRingNetwork(centerX, centerY, radius, number, count) == CHOOSE result : TRUE

\* A point for each node, on a circle within options.view_width and options.view_height.
NodesOfDirectedMultiGraph(nodes, edges, options) == CHOOSE result : TRUE

\* The end of the first of so many equal parts of a line, rounded towards zero.
PointOnLine(from, to, parts) == CHOOSE result : TRUE
====
