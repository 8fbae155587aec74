//! The templates of CSV and IOUtils: the part of Java's format strings that applies to strings.

use crate::value::{EvalResult, Heap};

/// Replaces `%s`, `%2$s`, `%-8s`, `%n` and `%%`.
pub(super) fn fill(heap: &Heap, template: &str, values: &[String]) -> EvalResult<String> {
    try_fill(template, values).ok_or_else(|| {
        let count = values.len();
        heap.fail(format!(
            "The template {template:?} does not fit {count} values. It may hold %s, %1$s, %2$s and so on, %n and %%."
        ))
    })
}

fn try_fill(template: &str, values: &[String]) -> Option<String> {
    let (mut text, mut rest, mut unnumbered) = (String::new(), template, values.iter());
    while let Some((before, after)) = rest.split_once('%') {
        text.push_str(before);
        let (options, tail) = after.split_at(after.find(|c: char| !matches!(c, '0'..='9' | '$' | '-'))?);
        match tail.as_bytes()[0] {
            b'%' => text.push('%'),
            b'n' => text.push('\n'),
            b's' => text.push_str(&match options.split_once('$') {
                Some((number, width)) => {
                    pad(values.get(number.parse::<usize>().ok()?.checked_sub(1)?)?, width)?
                }
                None => pad(unnumbered.next()?, options)?,
            }),
            _ => return None,
        }
        rest = &tail[1..];
    }
    Some(text + rest)
}

/// A negative width puts the spaces on the right.
fn pad(value: &str, width: &str) -> Option<String> {
    let signed: i16 = if width.is_empty() { 0 } else { width.parse().ok()? };
    let width = usize::from(signed.unsigned_abs());
    Some(if signed < 0 { format!("{value:<width$}") } else { format!("{value:>width$}") })
}
