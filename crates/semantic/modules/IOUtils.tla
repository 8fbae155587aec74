---- MODULE IOUtils ----
\* Files, the environment and other programs. `CHOOSE result : TRUE` marks a primitive.
\* An outcome is a record with the fields exitValue (0 for success), stdout and stderr.
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

\* Any value to and from a file, in the checker's own format. `compressed` has no effect.
IOSerialize(value, file, compressed) == CHOOSE result : TRUE
IODeserialize(file, compressed) == CHOOSE result : TRUE

\* The options are a record such as
\*     [format |-> "TXT", charset |-> "UTF-8", openOptions |-> <<"WRITE", "CREATE", "APPEND">>]
\* "TXT" writes a string and gives an outcome. "NDJSON" writes a sequence and gives TRUE.
Serialize(value, file, options) == CHOOSE result : TRUE
\* An outcome with the file's text in stdout. The format must be "TXT".
Deserialize(file, options) == CHOOSE result : TRUE

\* These run a program, if the user allows it with --allow-exec, and give its outcome. A command is
\* a sequence of strings: the program, then its arguments. `variables` is a record that is added to
\* the environment. In a template, %s or %1$s, %2$s and so on stand for the parameters.
IOExec(command) == CHOOSE result : TRUE
IOEnvExec(variables, command) == CHOOSE result : TRUE
IOExecTemplate(template, parameters) == CHOOSE result : TRUE
IOEnvExecTemplate(variables, template, parameters) == CHOOSE result : TRUE

\* The environment variables, as a record of strings.
IOEnv == CHOOSE result : TRUE

\* The integer that a string of decimal digits spells.
atoi(digits) == CHOOSE result : TRUE

\* The digits of a natural number, with zeros in front to make up the width.
zeroPadN(number, width) ==
    LET RECURSIVE Pad(_)
        Pad(digits) == IF Len(digits) >= width THEN digits ELSE Pad("0" \o digits)
    IN Pad(ToString(number))
====
