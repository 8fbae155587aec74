---- MODULE Algorithm ----
EXTENDS Naturals, TLC
(* --algorithm Algorithm
variables requests = {}, total = 0;
process Server = 0 begin
Serve: while TRUE do
    assert total < 3;
    with client \in requests do
        total := total + client;
        requests := requests \ {client};
    end with;
end while;
end process;
process Client \in 1..2 begin
Ask: requests := requests \cup {self};
end process;
end algorithm *)
====
