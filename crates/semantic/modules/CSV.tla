---- MODULE CSV ----
\* Files with one record on each line. Values are written as TLA+ text, so a string has its quotes
\* and escapes. Every operator is a primitive.

\* Appends a line: the template, with the values in place of %s, or of %1$s, %2$s and so on.
CSVWrite(template, values, file) == CHOOSE result : TRUE

\* Appends a line with the record's values, after one with its field names if `header` is TRUE.
CSVWriteRecord(record, delimiter, header, file) == CHOOSE result : TRUE

\* A record of strings for each line. `columns` is the sequence of the field names.
CSVRead(columns, delimiter, file) == CHOOSE result : TRUE

\* The number of lines, which is 0 if there is no such file.
CSVRecords(file) == CHOOSE result : TRUE
====
