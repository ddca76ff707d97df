//! Every error and note of this crate, with its English.

mod fault;
mod formula;
mod input;
mod notes;

pub(crate) use {fault::*, formula::*, input::*, notes::*};
