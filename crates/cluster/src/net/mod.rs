//! From a list of hosts to encrypted links between all of them. Nothing here knows of TLA+.

mod error;
mod frames;
mod handshake;
mod join;
mod link;
mod listen;
mod mesh;

pub use self::error::NetError;
pub(crate) use self::handshake::{Terms, digest};
pub(crate) use self::link::Link;
pub(crate) use self::mesh::Mesh;
