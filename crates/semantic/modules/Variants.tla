---- MODULE Variants ----
\* Tagged values, as Apalache and Quint use them. A variant is a record whose only field is its tag, so
\* variants with different tags can be in one set whatever their contents are.

\* The content of a variant that needs none.
UNIT == "U_OF_UNIT"

Variant(name, content) == [field \in {name} |-> content]

VariantTag(tagged) == CHOOSE field \in DOMAIN tagged : TRUE

\* An error if the variant has another tag.
VariantGetUnsafe(name, tagged) == tagged[name]

VariantGetOrElse(name, tagged, otherwise) ==
    IF name \notin DOMAIN tagged THEN otherwise ELSE VariantGetUnsafe(name, tagged)

\* The contents of those variants that have this tag.
VariantFilter(name, variants) ==
    {VariantGetUnsafe(name, match) : match \in {tagged \in variants : name \in DOMAIN tagged}}
====
