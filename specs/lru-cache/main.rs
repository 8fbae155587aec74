//! Uses the cache at random, and logs each request. The arguments are a number of lines, and `bug`.

mod cache;
#[cfg(test)]
mod tests;

use std::io::{self, BufWriter, Write};

use self::cache::{Bug, Cache};

/// As in `LruCache.cfg`.
const KEYS: [&str; 3] = ["a", "b", "c"];
const VALUES: u64 = 3;
const CAPACITY: usize = 2;

/// A line has the request and the order of the keys. It says nothing of the disk, and flushes have none.
fn write_log(lines: u64, bug: Option<Bug>, out: &mut impl Write) -> io::Result<()> {
    let (mut cache, mut seed) = (Cache::new(CAPACITY, bug), 1u64);
    let mut random = |limit: u64| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) % limit
    };
    for _ in 0..lines {
        if random(4) == 0 {
            cache.flush(KEYS[random(KEYS.len() as u64) as usize]);
        }
        let key = KEYS[random(KEYS.len() as u64) as usize];
        let (action, value) = if random(2) == 0 {
            ("Get", cache.get(key))
        } else {
            let value = random(VALUES) as i64;
            cache.put(key, value);
            ("Put", value)
        };
        let order = Vec::from_iter(cache.slots.iter().map(|slot| &slot.key));
        writeln!(out, r#"{{"action":"{action}","args":["{key}",{value}],"state":{{"order":{order:?}}}}}"#)?;
    }
    out.flush()
}

#[cfg_attr(test, expect(dead_code, reason = "the tests have a `main` of their own"))]
fn main() -> io::Result<()> {
    let arguments = Vec::from_iter(std::env::args());
    let lines = arguments.get(1).map_or(Ok(100), |lines| lines.parse()).map_err(io::Error::other)?;
    let bug = arguments.iter().any(|argument| argument == "bug").then_some(Bug::ReadClearsDirty);
    write_log(lines, bug, &mut BufWriter::new(io::stdout()))
}
