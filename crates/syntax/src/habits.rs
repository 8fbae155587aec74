//! What TLA+ has in place of the words and symbols of programming languages.

/// Advice for a word or symbol that means something in other languages, and nothing here.
pub fn advice_for(spelling: &str) -> Option<&'static str> {
    Some(match spelling {
        "&&" | "&" | "and" | "AND" => r#"For "and" write `/\`."#,
        "||" | "or" | "OR" => r#"For "or" write `\/`."#,
        "|" => r#"For "or" write `\/`. For "such that" write `:`, as in `{x \in S : x > 0}`."#,
        "!" | "not" | "NOT" => r#"For "not" write `~`."#,
        "xor" | "XOR" => r#"For "exclusive or" write `#` between the two conditions."#,
        "implies" | "IMPLIES" => r#"For "implies" write `=>`."#,
        "in" => r"For membership in a set write `\in`.",
        "mod" | "MOD" => "For a remainder write `%`.",
        "div" | "DIV" => r"To divide integers write `\div`.",
        "**" => "For a power write `^`.",
        "++" => r"To add one write `x' = x + 1`. To join sequences write `\o`.",
        "union" => r"For the union of two sets write `\cup`.",
        "forall" | "FORALL" | "all" => r#"For "for all" write `\A x \in S : P`."#,
        "exists" | "EXISTS" | "any" => r#"For "there is" write `\E x \in S : P`."#,
        "elif" | "elsif" | "elseif" | "ELIF" | "ELSIF" | "ELSEIF" => "Write `ELSE IF`.",
        ":=" => "`:=` belongs to PlusCal. An action gives a variable its next value with `x' = e`.",
        "//" => r"A comment is `\* text` or `(* text *)`. To divide integers write `\div`.",
        "--" => r"A comment is `\* text` or `(* text *)`. To subtract one write `x' = x - 1`.",
        ";" => r"Nothing ends a line in TLA+. To join two formulas write `/\`.",
        "?" => "A conditional is `IF c THEN a ELSE b`.",
        "`" => STRING_QUOTES,
        "null" | "NULL" | "nil" | "Nil" | "None" => {
            "TLA+ has no null. Declare a CONSTANT for it, and make that a model value in the configuration."
        }
        _ => return None,
    })
}

pub(crate) const STRING_QUOTES: &str = r#"Write a string in double quotes, as in `"ready"`."#;

pub(crate) const COMMENTS: &str = r"A comment is `\* text` or `(* text *)`.";
