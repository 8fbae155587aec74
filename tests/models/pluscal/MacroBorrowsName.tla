(* TEST
   exit: 0
   says: `amount` is taken to be the parameter of a macro that calls this one
*)
---- MODULE MacroBorrowsName ----
EXTENDS TLC
(* --algorithm MacroBorrowsName {
  variable total = 0;
  macro Store() { total := amount }
  macro Pay(amount) { Store() }
  { Pay(3); assert total = 3 }
} *)
====
