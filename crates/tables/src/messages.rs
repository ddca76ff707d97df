//! All that this crate says.

use epifield_message::{Advice, Message};

epifield_message::messages! {
    /// Why a file was refused.
    pub enum TableProblem {
        // Files.
        TooLarge { megabytes: usize } = "the file is too large; the limit is {megabytes} MB",
        NotText = "this is not text in UTF-8, UTF-16 or Windows-1252; check that it is the right file",

        // Rows and columns.
        NoHeader { example: &'static str } = "no row names the columns; start with one such as `{example}`",
        TooManyCells =
            "this row has more cells than the header; put quotes round numbers and names that have commas",
        OpenQuote = "a quote opens in this row and is not closed, so it hides the rows below; close it or remove it",
        NoRows = "there are no rows below the header",
        TooManyRows { limit: usize } = "there are too many rows; the limit is {limit}, so keep fewer with `where`",
        UnknownColumn { name: String, advice: Advice } = "there is no column `{name}`; {advice}",
        AmbiguousColumn { name: String, names: Vec<String> } =
            "`{name}` could be the column `{names:` or `}`; give its whole header, or rename one",
        NoSuchValue { column: String, value: String, advice: Advice } = "`{column}` is never `{value}`; {advice}",
        NothingKept = "nothing meets all of these conditions at once",

        // Cells.
        AmbiguousNumber { cell: String, a: f64, b: f64 } =
            "`{cell:.40}` could be {a} or {b}; set `decimal` to \".\" or \",\"",
        NotANumber { cell: String } = "`{cell:.40}` is not a number",
        MixedMarks { cell: String } = "`{cell:.40}` has a different decimal mark from the rest",
        NotADate { cell: String } =
            "`{cell:.40}` is not a date, or not written like the others; write dates like 2020-03-31",
        AmbiguousDate { cell: String, a: String, b: String } =
            "`{cell:.40}` could be {a} or {b}; to put the day or the month first, set `dates` to \"dmy\" or \"mdy\", or for the year, \"ymd\"",

        // Counts.
        NoCounts = "no column has the counts; name one with `column`, or set `count` to 1 if each row is a case",
        OnlyCodes { names: Vec<String> } =
            "the numbers in `{names:` and `}` look like codes, not counts; name the counts with `column`, or set `count` to 1 if each row is a case",
        AmbiguousCounts { names: Vec<String> } = "the counts could be in `{names:` or `}`; choose one with `column`",
        NoNumbers { column: String } = "`{column}` has no number in the rows kept",
        EmptyCell = "it has no number; fill it in or remove the row",
        NegativeCount = "a count can't be negative",
        Overflow = "its sums are too large to compute with",
        RepeatedOverTime { column: String, value: String } =
            "the same place has a row for each `{column}`, and their populations must not be added; keep one with `where`, such as {\"{column}\": \"{value:.40}\"}",

        // Places, districts and series.
        NoCoordinates = "no two columns are named like `longitude` and `latitude`; name them with `lon` and `lat`",
        AmbiguousAxis { names: Vec<String>, key: &'static str } =
            "a coordinate could be in `{names:` or `}`; choose one with `{key}`",
        NoKey = "no column has the codes or the names of the map's districts; check the map, or set `key` and `match`",
        RepeatedKey { key: String } =
            "`{key:.40}` has an earlier row with another value; keep one with `where`, or set `total` to add them",
        NoTimes = "no column has dates or times; name one with `time`",
        AmbiguousTimes { names: Vec<String> } = "the dates could be in `{names:` or `}`; choose one with `time`",
        StartsAgain { name: String, other: String } =
            "`{name}` starts again with each `{other}`; add a column of dates or years, or name another with `time`",
        DatesAcross = "the dates run across the columns, so `where` chooses the counts; remove this",
        TooManySeries { count: usize, limit: usize } =
            "it gives {count} series, and the limit is {limit}; choose fewer with `column` or `where`",
        TooManyPoints { limit: usize } = "it gives too many counts; the limit is {limit}, so keep fewer with `where`",
    }

    /// What was read, summed or left out.
    pub(crate) enum TableNote {
        Filtered { kept: usize, all: usize } = "Kept {kept} of {all} rows.",
        UnmetValues { column: String, values: Vec<String>, advice: Advice } =
            "`{column}` is never `{values:` or `}`; {advice}",
        Comments { count: usize, line: usize } =
            "Rows left out as comments, since they start with #: {count}. The first is line {line}.",
        Totals { count: usize, cell: String, column: String } =
            "Rows left out as totals of the others, since `{column}` is `{cell}`: {count}. `where` can choose them.",
        HiddenTotal =
            "At every time, one row equals the sum of the others, so all may be counted twice. Choose the rows with `where`.",
        Incomplete { count: usize, line: usize, column: String } =
            "Rows left out for a missing value: {count}. The first is line {line}, in `{column}`.",
        Suppressed { count: usize, cell: String, column: String } =
            "Counts left out as suppressed, such as `{cell:.20}` in `{column}`: {count}. Any sum that they belong to is too low.",
        Repeats { count: usize } = "Rows added to an earlier row for the same place: {count}.",
        RepeatsDiffer { count: usize, names: Vec<String> } =
            "Rows added to an earlier row for the same place: {count}. They differ in `{names:`, `}`; `where` can choose among them.",
        SharedTimes { count: usize } = "Rows added to an earlier row for the same time: {count}.",
        SharedTimesDiffer { count: usize, names: Vec<String> } =
            "Rows added to an earlier row for the same time: {count}. They differ in `{names:`, `}`; `where` can choose among them, and `by` can split them.",
        Falls { count: usize } =
            "Times at which the running total falls: {count}. A row may be missing there, or a count was revised.",
        StartsAgain { name: String, line: usize } =
            "`{name}` goes back to 1 at line {line}, and is read as an earlier time. If it is later, add a column of dates or years.",
        IsoWeeks = "The weeks are taken to be ISO's, which start on Monday.",
        MmwrWeeks = "The weeks are taken to be MMWR's, which start on Sunday.",

        Places { count: usize, lon: String, lat: String, column: String, total: f64 } =
            "Places: {count}, at `{lon}` and `{lat}`. `{column}` adds up to {total:sum}.",
        Rows { count: usize, lon: String, lat: String, total: f64 } =
            "Places: {count}, at `{lon}` and `{lat}`. Their rows count for {total:sum}.",
        Keyed { count: usize, key: String, column: String, total: f64 } =
            "Values of `{key}`: {count}. `{column}` adds up to {total:sum}.",
        Series { name: Message, count: usize, time: Message, from: String, to: String, total: f64 } =
            "Read {name} at {count} times in {time}, from {from} to {to}. The sum is {total:sum}.",
        RunningTotals { name: Message, count: usize, time: Message, from: String, to: String, latest: f64 } =
            "Read {name} at {count} times in {time}, from {from} to {to}. The running total ends at {latest:sum}.",
        Named { names: Vec<String> } = "`{names:`, `}`",
        Counts = "the counts",
        Headers = "the headers",
    }

    /// What there can be too many of.
    pub(crate) enum TableItems {
        Columns = "columns",
        Conditions = "conditions",
        Prefixes = "values that end in *",
    }
}
