use super::{BinaryError, decode, encode};
use crate::Datum;

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

fn mixed() -> Datum {
    let pair = (Datum::ModelValue("b".into()), Datum::Set(vec![Datum::Integer(-1), Datum::Integer(1 << 40)]));
    Datum::record([
        ("function", Datum::Function(vec![pair])),
        ("text", Datum::String("größer ≥".into())),
        ("rest", Datum::Tuple(vec![Datum::Boolean(true), Datum::Symbolic("Nat".into())])),
    ])
}

#[test]
fn our_files_come_back_under_another_configuration() {
    let long = Datum::Tuple(vec![Datum::Boolean(false); 40_000]);
    for (value, compressed) in [(mixed(), true), (mixed(), false), (long, true)] {
        assert_eq!(decode(&encode(&value, &names(&["a"]), compressed), &names(&["b", "c"])).unwrap(), value);
    }
}

#[test]
fn a_model_value_is_its_position_and_a_set_is_unsorted() {
    let value = Datum::Set(vec![Datum::ModelValue("b".into())]);
    assert!(encode(&value, &names(&["a", "b"]), false).starts_with(&[5, 255, 255, 255, 255, 21, 0, 1]));
}

#[test]
fn repeats_intervals_and_latin_letters_are_read() {
    let parts: [&[u8]; 7] = [
        &[7, 0, 6],
        &[5, 0, 0, 0, 1, 3, 0, 0, 0, 9, 255, 255, 255, 255, 0, 0, 0, 1, 0xe9],
        &[26, 0, 1],
        &[9, 0, 1, 0, 0, 0, 0, 4, 0, 0, 0, 4, 21, 0, 0],
        &[26, 0, 3],
        &[26, 0, 2],
        &[23, 0, 0, 0, 2, 0, 0, 0, 3],
    ];
    let value = decode(&parts.concat(), &names(&["m"])).unwrap();
    assert_eq!(value.to_string(), r#"<<{"é"}, {"é"}, (4 :> m), (4 :> m), "é", {2, 3}>>"#);
}

#[test]
fn damaged_files_are_errors() {
    let error = |bytes: &[u8]| decode(bytes, &[]).unwrap_err();
    assert!(matches!(error(&[7, 0, 1, 26, 0, 0]), BinaryError::TooLarge));
    assert!(matches!(error(&[23, 128, 0, 0, 0, 127, 0, 0, 0]), BinaryError::TooLarge));
    assert!(matches!(error(&[5, 127, 255, 255, 255]), BinaryError::Truncated));
    assert!(matches!(error(&[21, 0, 0]), BinaryError::ModelValue { index: 0, known: 0 }));
    assert!(matches!(error(b"text"), BinaryError::Malformed(0)));
    let whole = encode(&mixed(), &[], true);
    assert!((0..whole.len()).all(|length| decode(&whole[..length], &[]).is_err()));
}
