(* TEST
   flags: --allow-exec
   exit: 0
*)
---- MODULE ExecAllowed ----
EXTENDS IOUtils, TLCExt
ASSUME IOExec(<<"echo", "a;", "$HOME">>) = [exitValue |-> 0, stdout |-> "a; $HOME\n", stderr |-> ""]
ASSUME IOExecTemplate(<<"echo", "%2$s%%%1$s", "[%-3s]">>, <<"x", "y">>).stdout = "y%x [x  ]\n"
ASSUME IOExec(<<"sh", "-c", "kill -9 $$">>).exitValue = 137
ASSUME IOEnvExec([SHADE |-> 42], <<"printenv", "SHADE">>).stdout = "42\n"
ASSUME IOEnvExecTemplate([SHADE |-> "red"], <<"printenv", "%s">>, <<"SHADE">>).stdout = "red\n"
ASSUME AssertError("", IOExecTemplate(<<"echo", "%2$s">>, <<"x">>)) /\ "PATH" \in DOMAIN IOEnv
====
---- CONFIG ExecAllowed ----
====
