(* TEST
   exit: 10
   says: pass --allow-exec
*)
---- MODULE ExecRefused ----
EXTENDS IOUtils
ASSUME IOExec(<<"echo", "hello">>).exitValue = 0
====
---- CONFIG ExecRefused ----
====
