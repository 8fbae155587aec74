#![no_main]

use tlacheck_fuzz::Input;
use tlacheck_syntax::{parse_expression, parse_file, parse_headerless, parse_later_module};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = Input::new(bytes);
    let (file, text) = (input.file, input.text());
    input.check(parse_expression(file, text));
    input.check(parse_headerless(file, text, "M"));
    for header in input.check(parse_file(file, text)).map(|tree| tree.later_modules).unwrap_or_default() {
        input.check(parse_later_module(text, &header));
    }
});
