//! Every format, from events that are written out here.

mod files;
mod story;
mod text;
