---- MODULE Json ----
\* Values as JSON. Sets and sequences are arrays, other functions are objects, and model values are
\* strings. Every operator is a primitive.

ToJson(value) == CHOOSE result : TRUE
\* For a set or a function.
ToJsonArray(value) == CHOOSE result : TRUE
\* For a function.
ToJsonObject(value) == CHOOSE result : TRUE

\* Replaces the file with a sequence or record, and is TRUE.
JsonSerialize(file, value) == CHOOSE result : TRUE
JsonDeserialize(file) == CHOOSE result : TRUE

\* The same for a sequence, with one element on each line.
ndJsonSerialize(file, values) == CHOOSE result : TRUE
ndJsonDeserialize(file) == CHOOSE result : TRUE
====
