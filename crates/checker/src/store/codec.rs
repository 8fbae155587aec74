//! The encoding of metadata. No other module calls bincode.
//!
//! Derive [`Encode`] and [`Decode`] for a type to store it in a checkpoint.

use bincode::config;
pub use bincode::{Decode, Encode};

/// A length that is wrong must not become a huge allocation.
const LIMIT: usize = 1 << 30;

pub fn encode(value: &impl Encode) -> Result<Vec<u8>, String> {
    bincode::encode_to_vec(value, config::legacy()).map_err(|error| error.to_string())
}

/// Decodes a value that takes up all of `bytes`.
pub fn decode<T: Decode<()>>(bytes: &[u8]) -> Result<T, String> {
    match bincode::decode_from_slice(bytes, config::legacy().with_limit::<LIMIT>()) {
        Ok((value, used)) if used == bytes.len() => Ok(value),
        Ok(_) => Err("there are bytes left over".to_owned()),
        Err(error) => Err(error.to_string()),
    }
}
