//! The encoding of metadata and of messages between hosts. No other module calls bincode.
//!
//! Derive [`Encode`] and [`Decode`] for a type to store or send it.

use bincode::config;
use bincode::error::{DecodeError, EncodeError};
pub use bincode::{Decode, Encode};

/// A length that is wrong must not become a huge allocation.
const LIMIT: usize = 1 << 30;

#[derive(Debug, thiserror::Error)]
pub enum CodecError {
    #[error(transparent)]
    Encode(#[from] EncodeError),
    #[error(transparent)]
    Decode(#[from] DecodeError),
    #[error("there are bytes left over")]
    LeftOver,
}

pub fn encode(value: &impl Encode) -> Result<Vec<u8>, CodecError> {
    Ok(bincode::encode_to_vec(value, config::legacy())?)
}

/// Decodes a value that takes up all of `bytes`.
pub fn decode<T: Decode<()>>(bytes: &[u8]) -> Result<T, CodecError> {
    let (value, used) = bincode::decode_from_slice(bytes, config::legacy().with_limit::<LIMIT>())?;
    if used == bytes.len() { Ok(value) } else { Err(CodecError::LeftOver) }
}
