//! Every error and note of this crate, with its English.

mod country;
mod fault;
mod formula;
mod input;
mod notes;

pub(crate) use {country::*, fault::*, formula::*, input::*, notes::*};
