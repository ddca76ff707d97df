//! The file formats that hold tables. Each is a file here, which finds rows of cells for [`Table::new`].

mod csv;

use crate::messages::TableProblem;
use crate::table::{Heading, Table};
use crate::text::check_size;
use epifield_message::InputError;

impl Table {
    /// Reads a file in any format, which is told by its first bytes.
    pub fn read(bytes: &[u8], heading: &Heading) -> Result<Self, InputError> {
        check_size(bytes)?;
        match bytes {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                Err(InputError::new("", TableProblem::Spreadsheet))
            }
            _ => csv::read(bytes, heading),
        }
    }
}
