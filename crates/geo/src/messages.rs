//! All that this crate says.

use epifield_message::Advice;

epifield_message::messages! {
    /// Why a map was refused.
    pub(crate) enum GeoProblem {
        // GeoJSON.
        NoPolygons = "it has no Polygon or MultiPolygon; points and lines enclose no land",
        NotAList = "expected a list in square brackets",
        TopoJson = "this is TopoJSON; save it as a file, and name that with `map`",
        UnknownProperty { key: String, advice: Advice } = "no feature has the property `{key}`; {advice}",
        Projected { code: u32 } =
            "the map is projected, as EPSG:{code}; save it as a file and name that with `map`, or set \"planar\": true to use its own lengths",
        UnknownType = "expected Polygon, MultiPolygon, GeometryCollection, Feature or FeatureCollection",
        NotAPosition =
            "expected a position such as [2.35, 48.86]; check the numbers and the depth of the brackets",

        // Outlines.
        NotDegrees { x: f64, y: f64 } =
            "[{x}, {y}] can't be a longitude and a latitude in degrees; set \"planar\": true if these are true lengths, which Web Mercator's are not, or give the map its projection in a .prj file or a `crs`",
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
        RasterAtPole = "a raster can't be laid on land that surrounds a pole",
        RasterElsewhere = "it doesn't reach the domain; check that both cover the same place",
        RasterOffMesh = "its counts are all on land that is too small for the mesh; use more `nodes`",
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
        Binary = "this mesh is binary, so it can't be given as text; name its file",
        Version { version: f64 } =
            "this is format {version}; save it with `-format msh41` or `-format msh22`",
        OverlapAt { x: f64, y: f64 } = "triangles overlap at x = {x}, y = {y}",
        NoTriangles =
            "it has no triangles; mesh with `gmsh -2`, and put the surface in a Physical Surface too",
        NotFlat = "it is not flat; every node must have the same z",
        SurfacesOverlap { percent: f64 } =
            "its surfaces overlap, so {percent}% of its area would count twice; join them with `Coherence` or `BooleanFragments`",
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
        GapsClosed { width: f64, at: Position } =
            "Hairline gaps between the polygons were closed. The widest was {width:short} across, at {at}.",
        GapsClosedMetres { metres: f64, at: Position } =
            "Hairline gaps between the polygons were closed. The widest was {metres:short} m across, at {at}.",
        Pieces { count: usize } = "The mesh is in {count} separate pieces, and nobody diffuses from one to another.",
        ShortWay { from: f64, to: f64 } =
            "The edge from longitude {from} to {to} is taken the short way, across the date line. To go the other way, add a point between them.",
        Distorted { percent: f64 } =
            "The map is so large that distances at its edge are off by up to {percent}%. Areas are right.",
        PlanarMercator { factor: f64 } =
            "The map is in Web Mercator, whose lengths here are up to {factor} times the true ones. Remove `planar` to use true kilometres.",
        BeyondRaster { percent: f64 } = "{percent}% of the domain is beyond the raster, and gets 0.",
        CoarseRaster =
            "The raster's cells are large for this land. A cell that the outline cuts gives only the share of its count that is inside, even if the rest is sea.",
        Welded { at: Position } = "Surfaces that touch without sharing nodes were joined, as at {at}.",
        NotWelded { at: Position } =
            "Two surfaces nearly touch at {at}, and nobody crosses there. `Coherence` or `BooleanFragments` joins them in Gmsh.",
        SurfacesOverlap { percent: f64 } =
            "Surfaces overlap, so {percent}% of the area counts twice. `Coherence` or `BooleanFragments` joins them in Gmsh.",
        Periodic = "The mesh's `$Periodic` links are not used: those sides are ordinary boundaries.",
        CurveInside { name: String } =
            "The physical curve `{name}` is inside the mesh. A rule on it holds, adds or removes people along it, and is no wall.",
        CurveInland { name: String } =
            "The physical curve `{name}` has lines that are not on the boundary; rules skip those.",
    }

    /// A point, in the map's own coordinates.
    pub(crate) enum Position {
        Degrees { lon: f64, lat: f64 } = "longitude {lon:short}, latitude {lat:short}",
        Planar { x: f64, y: f64 } = "x = {x:short}, y = {y:short}",
    }
}
