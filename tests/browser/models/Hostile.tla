---- MODULE Hostile ----
\* Text that would run, or end the page's own elements, if it were taken for markup.
EXTENDS Sequences, TLC
VARIABLES inbox, notes
Names == {"</script><script>window.hacked = 1</script>", "<img src=x onerror=\"window.hacked = 1\">"}
Text == "<!--<script>'\"&amp;</noscript></style></pre><b id=\"bold\">{{ 1 }}\\"
Init == inbox = [n \in Names |-> <<>>] /\ notes = ("__proto__" :> Text @@ "<i>" :> "constructor")
Send(n, to) == \* </pre><b id="bold">
    /\ n # to /\ inbox[to] = <<>> /\ notes["<i>"] = "constructor"
    /\ inbox' = [inbox EXCEPT ![to] = <<[text |-> Text]>>]
    /\ UNCHANGED notes
Read(n) ==
    /\ inbox[n] # <<>>
    /\ notes' = [notes EXCEPT !["<i>"] = Head(inbox[n]).text]
    /\ inbox' = [inbox EXCEPT ![n] = Tail(@)]
Next == \E n \in Names : Read(n) \/ \E to \in Names : Send(n, to)
Inv == notes["<i>"] # Text
====
