#![no_main]

use tlacheck_fuzz::Input;
use tlacheck_syntax::{parse_config, parse_embedded_config};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = Input::new(bytes);
    input.check(parse_config(input.file, input.text()));
    if let Some(result) = parse_embedded_config(input.file, input.text(), "M") {
        input.check(result);
    }
});
