//! Why a scenario was refused as it was read and checked.

use epifield_message::{Advice, Message};

epifield_message::messages! {
    /// What is wrong with a key or its value.
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    pub(crate) enum Problem {
        // The file as a whole.
        NotAnObject =
            "a scenario is a JSON object, which starts with `{`; `epifield presets NAME` prints an example",
        IsCheckpoint =
            "this is a checkpoint; only `run` and the page resume one, and its first key must be `checkpoint`",
        NoVersion { current: u32 } = "this key is missing; add \"version\": {current}",
        NewerVersion { current: u32, found: f64 } =
            "this Epifield reads version {current}, not {found}; update Epifield to open it",
        WrongVersion { current: u32, found: f64 } =
            "this Epifield reads version {current}, not {found}; correct it",
        UnknownPreset { name: String, advice: Advice } = "unknown preset `{name}`; {advice}",
        NotLoaded { file: String } =
            "the file `{file:.200}` has not been loaded; open it with the scenario, or put its contents here",

        // Values of any key.
        NotACount { value: f64, least: usize } = "found {value}; use a whole number of at least {least}",
        WrongAxisCount { given: usize, axes: usize } =
            "the list has {given}, but the domain needs {axes}; give one for each axis",
        FoundNotPositive { value: f64 } = "found {value}; use a number above 0",
        Extreme = "it is too extreme to compute with; use 1e-30 to 1e30",
        NotPositive = "it must be above 0",
        NegativeTime = "a time can't be negative",
        Reversed = "put the smaller end first",
        UnknownCompartment { name: String, advice: Advice } = "unknown compartment `{name}`; {advice}",
        UnknownParameter { name: String, advice: Advice } = "unknown parameter `{name}`; {advice}",

        // `domain`.
        KeyOfOtherShapes { names: Shapes } = "it goes only with {names}; remove it or change `shape`",
        MeshHasNodes = "a mesh has its own nodes; remove this",
        OneNodeCount = "give one number, the rough total",
        TooManyMeshNodes { count: usize, limit: usize } =
            "{count} nodes are too many; the limit for this model is {limit}",
        NoGeojson = "the key `geojson` is missing; add a GeoJSON object, or name a file with `map`",
        NoMeshFile = "the key `file` is missing; add the path of a Gmsh mesh",
        NoInnerRadius = "the key `inner` is missing; add the radius of the hole",
        InnerRadius = "it must be from 0.001 to 0.999 times `radius`",
        NoNodes = "the key `nodes` is missing; add the number of nodes along each axis",
        UnusedAxis { shape: Shapes, name: &'static str } =
            "{shape} has no {name} axis; remove it or change `shape`",
        NoRange { shape: Shapes, name: &'static str } = "{shape} needs this range; add \"{name}\": [0, 1]",
        ReversedRange { low: f64, high: f64 } = "it runs from {low} to {high}; put the smaller end first",
        ExtremeLength = "its length is too extreme to compute with; change the units or the origin",
        TooManyGridNodes { total: f64, limit: f64, side: f64 } =
            "{total:short} nodes are too many; the limit for this model is {limit}, so use at most {side} along each axis",

        // `compartments` and `flows`.
        NoCompartments = "the list is empty; add one, such as {\"name\": \"I\"}",
        NotAColour = "write a colour like \"#d6334a\"",
        TooManyModes { nodes: usize, most: usize } =
            "an axis of {nodes} nodes can carry at most {most} modes; use fewer",
        TooManyMeshModes { nodes: usize, most: usize } =
            "each axis of a mesh of {nodes} nodes can carry at most {most} modes; use fewer",
        NoiseKeys = "give either `sigma`, or both `modes` and `variance`",
        FlowWithoutEnds = "a flow needs `from`, `to` or both",
        FlowToItself = "`from` and `to` are the same; change or remove one",

        // Boundary rules.
        RuleKeys = "give exactly one of `signorini`, `dirichlet` and `flux`",
        UnknownSide { on: String, advice: Advice } = "this domain has no side `{on}`; {advice}",
        PeriodicSide { on: String } =
            "a boundary rule on `{on}` can't be combined with a periodic axis there; remove one of them",
        UnknownCurve { on: String, advice: Advice } = "this domain has no boundary `{on}`; {advice}",
        SpanNeedsSide = "`span` and `profile` need one side of a two-dimensional domain; use `where`",
        SpanNeedsCurve { example: String } =
            "`span` and `profile` need `on` to name one curve, such as `{example}`",
        EmptySpan { period: f64 } = "give two different arc lengths from 0 to {period:short}",

        // Names and formulas.
        NameExited = "`exited` is a column of the totals; choose another name",
        NotAName { name: String } =
            "`{name}` can't be a name; use a letter and then letters, digits or `_`, and not `and`, `or` or `not`",
        ReservedName { name: String } = "`{name}` already has a meaning in formulas; choose another name",
        RepeatedName { name: String } = "the name `{name}` is used twice; rename one",
        NotFinite = "it is not a finite number",
        Cycle { names: Vec<String> } = "these define each other in a cycle: {names: -> }; break it",
        ModesOutsideNoise = "kx, ky and kz mean something only in a noise's `variance`",
        MinNotBelowMax = "`min` must be below `max`",
        LogScale = "a log scale needs a `min` above 0",

        // `time` and `method`.
        TooManySteps { limit: f64 } = "the run would take more than {limit:short} steps; use a longer step",
        ToleranceTooSmall = "it is below rounding error; use 1e-12 or more",

        // `events`, and changes to a run.
        StrokeLength { limit: usize } = "give from 1 to {limit} points",
        StrokeDimensions { dimensions: usize } = "each point needs {dimensions} coordinates",
        BrushShare = "it is the share of `from` that moves; use 0 to 1",
        BrushDensity = "it is the density added; use 0 or more",
        BrushKeys = "give `amount` with a different `from` and `to`, or `parameter` and `value`",
        Untimed = "the key `t` is missing; add the time of the event, or a condition as `when`",
        OnceWithoutWhen = "it goes only with `when`; remove it",
        NothingToEnd = "it ends what `set`, `boundary` or a painted parameter changed; add one of those, or remove it",
        WhenIsLocal = "a condition can't differ from place to place; use totals, as in `total(I) > 500`",
        WhenNotANumber { time: f64 } = "at t = {time:short} it is not a number; look for a division by 0",
        FiresTooOften { limit: usize, time: f64 } =
            "conditions have turned true {limit} times by t = {time:short}; add `once` or `lasts`, or leave a gap between the levels of events that undo each other",
        PointDimensions { dimensions: usize } = "a point here needs {dimensions} coordinates",
        PointOutside = "the point is outside the domain",
        DegreesOutside = "the point is outside the land; give it as [longitude, latitude]",
        TownOffTheMesh = "the town is on land that is too small for the mesh; use more nodes, or another town",
        TooFewToMove { name: String, present: f64, count: f64 } =
            "{name} holds only {present:short}, so {count:short} can't be taken from it; use fewer, or remove `from`",
        TimeNotFinite { time: f64 } = "can't advance to t = {time}; give a finite number",
        ValueNotFinite { value: f64 } = "found {value}; give a finite number",
        TooManyEvents { limit: usize } = "the limit is {limit}; reset the run",

        // `data` and `observed`.
        DataNeedsPlane = "data needs a two-dimensional domain",
        KeyOfOtherSource { sources: Vec<&'static str> } = "it goes only with `{sources:` or `}`; remove it",
        DataKeys = "give exactly one of `places`, `table`, `property`, `raster` and `image`",
        NegativeCount = "a count can't be negative",
        NotDegrees { east: f64, north: f64 } = "{east}, {north} can't be a longitude and a latitude",
        AllPlacesOutside = "none of the places is in the domain; check that the longitude, or x, comes first",
        NoProperties = "only a `region` has properties",
        PropertyNotANumber { key: String, name: String, value: String } =
            "`{key}` of {name} is {value:.40}, which is not a number",
        UnknownProperty { name: String, advice: Advice, key: String } =
            "{name} has no property `{key}`; {advice}",
        ImageBytes = "`grey` must be base64 of `width` times `height` pixels, of one byte or two",
        RasterBytes = "it must be base64 of `width` times `height` finite 32-bit floats",
        CountAndColumn = "give `count` or `column`, not both",
        NothingMatches { keys: Vec<String>, known: Vec<String> } =
            "no row matches a district: the rows have {keys:, } and the map has {known:, }; check `key` and `match`",
        RepeatedDistrict { key: String } =
            "`{key:.40}` matches a district that has another value; keep one with `where`, or set `total` to add them",
        UnknownDistrict { name: String, advice: Advice } = "unknown district `{name}`; {advice}",
        ImageBounds = "give the west, south, east and north edges, in that order",
        ImageSize { limit: u64 } =
            "an image needs one byte for each of its pixels, and at most {limit} of them",
        StartDate = "write the date like 2020-03-31",
        DecimalMark = "use \".\" or \",\"",
        MapAndGeojson = "give `map` or `geojson`, not both",
        CantRead { path: String, cause: Message } = "can't read {path}: {cause}",
        NotAFile = "it is not an ordinary file",

        // `view`.
        ProbeDimensions { dimensions: usize } = "each needs {dimensions} coordinates",
        Window = "give the least x and y, then the greatest",

        // Keys and types.
        WrongType { found: JsonKind, expected: JsonKind } = "found {found}, expected {expected}",
        Unreadable { cause: String } = "{cause}",
        UnknownChoice { word: String, advice: Advice } = "unknown choice `{word}`; {advice}",
        UnknownKey { key: String, advice: Advice } = "unknown key `{key}`; {advice}",
        MissingKey { key: &'static str } = "the key `{key}` is missing; add it",
        RepeatedKey { key: String } = "`{key}` is given twice; remove one",
        NotJson { message: String, remedy: JsonRemedy } = "this is not valid JSON ({message}); {remedy}",
    }

    /// Phrases for shapes of domain.
    pub(crate) enum Shapes {
        WithAxes = "`interval`, `rectangle` and `box`",
        Round = "`disc` and `annulus`",
        Only { shape: &'static str } = "`{shape}`",
        Interval = "an interval",
        Rectangle = "a rectangle",
        Box = "a box",
    }

    /// What there can be too many of.
    pub(crate) enum Items {
        Rules = "rules",
        Names = "names",
        Columns = "fields, spans, profiles and painted parameters for so many nodes",
        Characters = "characters in all formulas together",
        Compartments = "compartments",
        Flows = "flows",
        Events = "events",
        Conditions = "events with `when`",
        Totals = "different totals",
        Fields = "fields",
        Series = "series",
        Maps = "maps",
        Probes = "probes",
        Times = "times",
        Values = "values in this JSON",
    }

    /// What was expected in JSON, or found.
    pub(crate) enum JsonKind {
        AnyNumber = "a number",
        Count = "a whole number from 0 up",
        AnyList = "a list in square brackets",
        AnyText = "text in quotes",
        AnyBool = "true or false",
        AnyObject = "an object in braces",
        Names = "an object of names, like {\"beta\": 0.7}",
        Formula = "a number or a formula in quotes",
        Word = "a word in quotes",
        Other { description: String } = "{description}",
        Number { number: f64 } = "the number {number}",
        Text { text: String } = "the text \"{text:.60}\"",
        Bool { value: String } = "`{value}`",
        List = "a list",
        ListOf { length: usize } = "a list of {length}",
        Object = "an object",
        Null = "null",
    }

    /// How to mend broken JSON.
    pub(crate) enum JsonRemedy {
        TrailingComma = "remove the comma before this bracket",
        UnquotedKey = "put the key in straight double quotes; JSON has no comments",
        TooDeep = "the limit is 127 levels of brackets",
        UnquotedText = "put text in straight double quotes; JSON has no comments, NaN or Infinity",
        CutShort = "close every bracket and quote; the file may be cut short",
        Punctuation = "check the commas, quotes and brackets just before here",
    }
}
