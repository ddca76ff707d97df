//! An interactive run: its history, its edits with undo, a pinned run to compare with, and the frames that show them.
//!
//! This crate is a part of Epifield's page and command line, not an interface for other programs.
#![allow(missing_docs)]

/// Declares what crosses to and from the page.
macro_rules! messages {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        $item
    )*};
}

mod borders;
mod checkpoint;
mod content;
mod districts;
mod edit;
mod forecast;
mod frame;
mod history;
mod layout;
mod marks;
mod measures;
mod messages;
mod observed;
mod panels;
mod pictures;
mod pinned;
mod scales;
mod session;
mod stretches;
mod timeline;
mod towns;
mod undo;

pub use checkpoint::is_checkpoint;
pub use edit::Edit;
pub use forecast::{Forecast, Forecaster, Handover, Preview};
pub use frame::{Display, Frame};
pub use session::{Info, Session};
