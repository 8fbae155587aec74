---- MODULE Plain ----
EXTENDS Naturals
Base == 1
Double == 2 * Base
====
