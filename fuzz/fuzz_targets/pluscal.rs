#![no_main]

use tlacheck_fuzz::Input;
use tlacheck_pluscal::{Options, Status, status, translate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = Input::new(bytes);
    let options = Options { add_labels: true, ..Options::default() };
    if let Status::Stale(warning) = status(input.text(), input.file) {
        input.check_places(&[warning]);
    }
    match translate(input.text(), input.file, &options) {
        Ok(first) => {
            input.check_places(&first.warnings);
            let second = translate(&first.text, input.file, &options).map(|second| second.text);
            assert_eq!(second, Ok(first.text));
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            input.check_places(&errors);
        }
    }
});
