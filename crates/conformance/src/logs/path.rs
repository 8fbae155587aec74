//! The keys that name a part of a variable, such as `log[n1][2].term`.

/// One step into a function.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum PathKey<'a> {
    /// With its quotes, as JSON.
    Quoted(&'a str),
    /// A field, a number, a model value or any other TLA+ text.
    Plain(&'a str),
    /// The arguments of `f[a, b]`.
    Several(&'a str),
}

/// The variable and the keys.
pub(super) fn parse(text: &str) -> Option<(&str, Vec<PathKey<'_>>)> {
    let (variable, mut rest) = name(text)?;
    let mut keys = Vec::new();
    while !rest.is_empty() {
        let key;
        (key, rest) = match rest.strip_prefix('.') {
            Some(field) => name(field).map(|(field, rest)| (PathKey::Plain(field), rest))?,
            None => bracketed(rest.strip_prefix('[')?)?,
        };
        keys.push(key);
    }
    Some((variable, keys))
}

fn name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|character: char| !character.is_alphanumeric() && character != '_');
    Some(text.split_at(end.unwrap_or(text.len()))).filter(|(name, _)| !name.is_empty())
}

/// The key up to the closing bracket, and what follows that.
fn bracketed(text: &str) -> Option<(PathKey<'_>, &str)> {
    let (mut depth, mut is_quoted, mut is_escaped, mut has_comma) = (0usize, false, false, false);
    for (at, byte) in text.bytes().enumerate() {
        let pair = &text.as_bytes()[at..text.len().min(at + 2)];
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => is_escaped = byte == b'\\',
            b']' if depth == 0 => {
                let key = match text[..at].trim() {
                    "" => return None,
                    keys if has_comma => PathKey::Several(keys),
                    key if key.starts_with('"') => PathKey::Quoted(key),
                    key => PathKey::Plain(key),
                };
                return Some((key, &text[at + 1..]));
            }
            b',' => has_comma |= depth == 0,
            b'[' | b'{' | b'(' => depth += 1,
            b']' | b'}' | b')' => depth = depth.checked_sub(1)?,
            // The second character of each is skipped.
            _ if pair == b"<<" => (depth, is_escaped) = (depth + 1, true),
            _ if pair == b">>" => (depth, is_escaped) = (depth.checked_sub(1)?, true),
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::PathKey::*;
    use super::*;

    #[test]
    fn keys_are_fields_names_strings_and_text() {
        assert_eq!(parse("x"), Some(("x", Vec::new())));
        assert_eq!(parse("log[n1][ 2 ].term"), Some(("log", vec![Plain("n1"), Plain("2"), Plain("term")])));
        assert_eq!(parse(r#"f["a]\""]"#), Some(("f", vec![Quoted(r#""a]\"""#)])));
        assert_eq!(parse("f[1, 2][<<<<1>>, 2>>]"), Some(("f", vec![Several("1, 2"), Plain("<<<<1>>, 2>>")])));
        assert_eq!(parse("f[[a |-> 1, b |-> {}]]"), Some(("f", vec![Plain("[a |-> 1, b |-> {}]")])));
    }

    #[test]
    fn a_broken_path_is_refused() {
        for text in ["", "[1]", "x.", "x[]", "x[1", "x[1]]", "x y", "x[\"1]", "x[1)]"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
