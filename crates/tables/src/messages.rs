//! All that this crate says.

use epifield_message::Advice;

epifield_message::messages! {
    /// Why a file was refused.
    pub enum TableProblem {
        // Files.
        TooLarge { megabytes: usize } = "the file is too large; the limit is {megabytes} MB",
        NotText = "this is not text in UTF-8 or UTF-16; save the file as UTF-8",
        Spreadsheet = "this is a spreadsheet's own file; save it as CSV",

        // Rows and columns.
        NoHeader { example: &'static str } = "no row names the columns; start with one such as `{example}`",
        TooManyCells =
            "this row has more cells than the header; put quotes round numbers and names that have commas",
        NoRows = "there are no rows below the header",
        UnknownColumn { name: String, advice: Advice } = "there is no column `{name}`; {advice}",

        // Cells.
        AmbiguousNumber { cell: String, a: f64, b: f64 } =
            "`{cell:.40}` could be {a} or {b}; save the file without thousands separators, or with another decimal place",
        NotANumber { cell: String } = "`{cell:.40}` is not a number",
        MixedMarks { cell: String } = "`{cell:.40}` has a different decimal mark from the rows before it",
        NotADate { cell: String } =
            "`{cell:.40}` is not a date, or not written like the others; write dates like 2020-03-31",
        AmbiguousDate { cell: String } =
            "`{cell:.40}` could have the day or the month first; write dates like 2020-03-31",

        // Tables of places.
        NoCounts = "no column has the counts; add one called `count`",
        AmbiguousCounts { names: Vec<String> } =
            "the counts could be in `{names:` or `}`; call one `count`, or choose it with `column`",
        EmptyCell = "it has no number; fill it in or remove the row",
        NegativeCount = "a count can't be negative",
    }

    /// What there can be too many of.
    pub(crate) enum TableItems {
        Rows = "rows",
    }
}
