//! All that this crate says.

epifield_message::messages! {
    /// Why a map was refused.
    pub(crate) enum GeoProblem {
        // GeoJSON.
        NoPolygons = "it has no Polygon or MultiPolygon; points and lines enclose no land",
        NotAList = "expected a list in square brackets",
        TopoJson = "this is TopoJSON; export it as GeoJSON",
        UnknownType = "expected Polygon, MultiPolygon, GeometryCollection, Feature or FeatureCollection",
        NotAPosition =
            "expected a position such as [2.35, 48.86]; check the numbers and the depth of the brackets",

        // Outlines.
        NotDegrees { x: f64, y: f64 } =
            "[{x}, {y}] can't be a longitude and a latitude in degrees; set \"planar\": true if these are map coordinates",
        LatitudeFirst { x: f64, y: f64 } =
            "[{x}, {y}] can't be a longitude and a latitude in degrees; put the longitude first, or set \"planar\": true if these are map coordinates",
        ExtremeSize = "its size is too extreme to compute with; change the units or the origin",
        Tangled { limit: f64 } =
            "its outlines are over {limit} times as long as it is wide; check that their points are in order",
        RoundTheEarth = "it reaches right round the Earth, which one flat map can't show; use a part of it",
        NoArea = "its polygons enclose no area",

        // Meshing.
        TooThin =
            "the land is too thin or too scattered to mesh with its area within 1%; use more nodes, or a part of it",
        NotMeshed = "it could not be meshed; change `nodes`",
        SlowToSpread =
            "spreading so many places so far would take too long; use a smaller radius, or fewer nodes",
    }

    /// Why a Gmsh mesh was refused.
    pub(crate) enum GmshProblem {
        CutShort = "the file ends too soon; it may be cut short",
        TooFewNumbers = "this line has too few numbers",
        WrongNumber { word: String } = "`{word:.40}` is not the number that belongs here",
        NotFinite = "a coordinate is not a finite number",
        RepeatedNode { tag: i32 } = "node {tag} is given twice",
        TooManyNodes { limit: usize } = "there are too many nodes; the limit is {limit}",
        UnknownNode { tag: i32 } = "there is no node {tag}",
        FlatTriangle = "this triangle has no area in the x-y plane",
        Quadrangle = "this is a quadrangle; mesh with triangles only, without `Recombine`",
        Solid = "this is a solid element; mesh a flat surface, with `gmsh -2`",
        OtherElement { kind: usize } = "element type {kind} is not a plain triangle; mesh with `-order 1`",
        NotGmsh = "it has no `$MeshFormat`, so it is not a Gmsh mesh; make one with `gmsh -2`",
        Binary = "this mesh is binary; save it as ASCII",
        Version { version: f64 } =
            "this is format {version}; save it with `-format msh41` or `-format msh22`",
        OverlapAt { x: f64, y: f64 } = "triangles overlap at x = {x}, y = {y}",
        NoTriangles =
            "it has no triangles; mesh with `gmsh -2`, and put the surface in a Physical Surface too",
        NotFlat = "it is not flat; every node must have the same z",
        Overlap = "its triangles overlap",
    }

    /// What there can be too many of.
    pub(crate) enum GeoItems {
        Features = "features",
        Vertices = "vertices",
        CurveLines = "lines in physical curves",
        Curves = "physical curves",
    }

    /// What was repaired or left out.
    pub(crate) enum GeoNote {
        NoArea { count: usize } =
            "Left out of the map, as they have no area: {count} points, lines or empty geometries.",
        Repaired { at: Position } =
            "The outline crosses itself at {at}. It was repaired: all that it encloses is land.",
        MoreNodes { used: usize, asked: usize } =
            "Keeping the area within 1% took {used} nodes, not {asked}.",
        IslandLeftOut { percent: f64, at: Position } =
            "Left out, as too small for the mesh: 1 island, {percent:short}% of the area. It is at {at}.",
        IslandsLeftOut { count: usize, percent: f64, at: Position } =
            "Left out, as too small for the mesh: {count} islands, {percent:short}% of the area. The largest is at {at}.",
        LakeFilledIn { percent: f64, at: Position } =
            "Filled in, as too small for the mesh: 1 lake, {percent:short}% of the area. It is at {at}.",
        LakesFilledIn { count: usize, percent: f64, at: Position } =
            "Filled in, as too small for the mesh: {count} lakes, {percent:short}% of the area. The largest is at {at}.",
        CutOff { at: Position } =
            "Land at {at} is cut off, as its link is narrower than the mesh. More nodes would keep it.",
        Joined { at: Position } =
            "Land at {at} is joined to its neighbour, as the strait is narrower than the mesh.",
        CurveInland { name: String } =
            "The physical curve `{name}` has lines that are not on the boundary; rules skip those.",
    }

    /// A point, in the map's own coordinates.
    pub(crate) enum Position {
        Degrees { lon: f64, lat: f64 } = "longitude {lon:short}, latitude {lat:short}",
        Planar { x: f64, y: f64 } = "x = {x:short}, y = {y:short}",
    }
}
