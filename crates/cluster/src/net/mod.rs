//! From a list of hosts to workers that can write to each other. Nothing here knows of TLA+.

mod handshake;
mod join;
mod link;
mod mesh;
mod post;

pub(crate) use self::handshake::{Terms, digest};
pub(crate) use self::mesh::Mesh;
pub(crate) use self::post::Post;
