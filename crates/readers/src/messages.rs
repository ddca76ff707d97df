//! All that this crate says.

use epifield_message::{Advice, InputError, Message};

/// Turns a library's error into a refusal of a file in `format`.
pub(crate) fn damaged<E: ToString>(format: &'static str) -> impl Fn(E) -> InputError {
    move |error| InputError::new("", ReadProblem::Damaged { format, cause: error.to_string() })
}

epifield_message::messages! {
    /// Why a file was refused.
    pub(crate) enum ReadProblem {
        // Any file.
        Damaged { format: &'static str, cause: String } =
            "this {format} can't be read ({cause:.200}); download it or save it again",
        CutShort = "the file ends too soon; it may be cut short",
        UnpacksTooLarge { megabytes: usize } = "it unpacks to too much; the limit is {megabytes} MB",
        TooManyEntries { limit: usize } = "this zip has too many files; the limit is {limit}",
        Several { names: Vec<String>, key: &'static str } = "it holds `{names:`, `}`; choose one with `{key}`",
        Unknown { name: String, advice: Advice } = "the file holds nothing called `{name}`; {advice}",
        UnknownProjection { name: String } =
            "its projection, `{name}`, is not one that can be undone here; export it in longitude and latitude, as EPSG:4326",
        OutsideProjection { x: f64, y: f64, name: String } =
            "[{x}, {y}] is no place on the Earth in its projection, `{name}`; correct that, or set \"planar\": true",

        // Tables.
        NoTable = "it holds no table; use CSV, other delimited text, or an .xlsx workbook",
        OldWorkbook = "this is an old .xls workbook, or has a password; save it as .xlsx or as CSV",
        CellsOutOfOrder = "the cells of this sheet are out of order; save it again",
        InSheet { name: String, cause: Message, others: Vec<String> } =
            "in `{name}`: {cause}. `sheet` can choose `{others:` or `}`",

        // Maps.
        NoMap = "it holds no map; use GeoJSON, TopoJSON, KML, or a shapefile's .shp or zip",
        TooManyVertices { limit: usize } = "there are too many vertices; the limit is {limit}, so keep fewer features with `where`",
        NoArc { index: String } = "the arc {index:.40} is missing, or is not a list of positions",
        NotAPosition { text: String } = "`{text:.40}` is not a longitude and a latitude",
        DamagedShapes = "this shapefile is cut short or damaged; download it again",
        DamagedDbf = "its .dbf is cut short or damaged; download it again",
        OtherDbf = "its .dbf has a different number of records from its shapes; use the two that came together",

        // Rasters and images.
        NoRaster = "it holds no raster; use a GeoTIFF or an ESRI ASCII grid",
        MissingLine { key: &'static str } = "this ASCII grid has no line `{key}`",
        NotANumber { word: String } = "`{word:.40}` is not a number",
        CellCount { found: usize, width: usize, height: usize } =
            "it has {found} cells, not {width} by {height}; it may be cut short",
        CellSize = "it must have cells, of a size above 0",
        NotPlaced = "this TIFF doesn't say where it lies, or is rotated; export it as a GeoTIFF with north up",
        Bands { count: u32 } = "it has {count} bands; export the one that you need",
        Picture = "this TIFF holds colours, not values; export it with one band of numbers",
        NotDegrees { x: f64, y: f64 } =
            "its corner, [{x}, {y}], is not in degrees, and it declares no projection; put its .prj file beside it",
        Elsewhere { west: f64, south: f64, east: f64, north: f64 } =
            "it doesn't reach the domain: it runs from [{west:short}, {south:short}] to [{east:short}, {north:short}]",
        TooManyCells { limit: u64 } = "too many of its cells lie over the domain; the limit is {limit}, so use a coarser raster",
        NegativeCell { least: f64 } =
            "a cell has {least:short}, which is no count; if that marks no data, declare it in the file",
        TooManyPixels { limit: u64 } = "the image has too many pixels; the limit is {limit}",
    }

    /// What was chosen or converted.
    pub(crate) enum ReadNote {
        Sheet { name: String, others: Vec<String> } = "Read `{name}`. `sheet` can choose `{others:` or `}`.",
        NoDbf = "The shapefile came without its .dbf, so its districts have no names or properties.",
        Projected { name: String } = "Converted from its projection, `{name}`.",
        HoldsDegrees { name: String } = "It declares the projection `{name}` but holds degrees, and is read as degrees.",
        Raster { width: usize, height: usize } = "Read the {width} by {height} cells round the domain.",
        Merged { factor: usize } = "They were merged in squares of {factor} by {factor}.",
        NegativeCells { least: f64 } =
            "Some cells are below 0, down to {least:short}. If that marks no data, declare it in the file.",
    }
}
