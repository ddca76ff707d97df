//! What a user should know about a scenario that does run.

use super::Coordinate;
use epifield_message::Message;

epifield_message::messages! {
    /// What was left out or approximated in building the domain.
    pub(crate) enum SetupNote {
        PlacesOutside { name: String, count: usize, all: usize, total: f64, x: f64, y: f64 } =
            "Left out of `{name}`, as outside the domain: {count} of {all} places, with a count of {total:sum}. The largest is at {x}, {y}.",
        PlacesOffshore { name: String, count: usize, all: usize, total: f64, x: f64, y: f64 } =
            "Counted in `{name}`, though just beyond the outline: {count} of {all} places, with a count of {total:sum}. The largest is at {x}, {y}.",
        PlacesMoved { name: String, count: usize, all: usize, total: f64, x: f64, y: f64 } =
            "Moved to the nearest node of `{name}`, from land too small for the mesh: {count} of {all} places, with a count of {total:sum}. The largest is at {x}, {y}.",
        UnmatchedRows { count: usize, total: f64, keys: Vec<String> } =
            "Rows left out, as they match no district: {count}, with a sum of {total:sum}. They are {keys:, }",
        DistrictsWithoutRows { name: String, count: usize, names: Vec<String> } =
            "Districts that get 0 for `{name}`, as no row matches them: {count}. They are {names:, }",
        InField { name: String, note: Message } = "`{name}`: {note}",
        ObtuseEdges { count: usize } =
            "{count} edges of the mesh face obtuse angles. Where that would make a density negative it is raised to 0, and the rest of the compartment is scaled so that nobody is made or lost.",
        Anisotropic { name: String } =
            "Diffusion of {name} that differs by axis gives some of a mesh's edges a negative weight. Where that would make a density negative it is raised to 0, and the rest of the compartment is scaled so that nobody is made or lost.",
    }

    /// What was found during the run.
    pub(crate) enum Finding {
        ThinFront { name: String, width: f64, spacing: f64, remedy: Refinement } =
            "The nodes are too coarse for the front of {name}, so its speed can't be trusted: it is about {width:rough} wide, and they are {spacing:rough} apart. {remedy}",
        NegativeByFlow { name: String, time: f64, position: Vec<Coordinate>, flow: usize, rate: String } =
            "{name} fell below 0 at t = {time:short}, near {position:, }, because flows[{flow}], with the rate `{rate}`, goes on when {name} is empty. A rate that stops at 0 is `if({name} > 0, {rate}, 0)`.",
        NegativeByBorder { name: String, time: f64, position: Vec<Coordinate> } =
            "{name} fell below 0 at t = {time:short}, near {position:, }. Look for a boundary value below 0, or a flux that goes on when {name} is empty.",
        NegativeByStep { name: String, time: f64, position: Vec<Coordinate> } =
            "{name} fell below 0 at t = {time:short}, near {position:, }. Unless its boundary calls for that, shorten the step or use the scheme `auto`.",
        NegativeByInvolution { name: String, time: f64 } =
            "{name} is below 0 in places from t = {time:short}, as an equation with involution allows.",
        Comeback { name: String, time: f64, lowest: f64 } =
            "{name} comes back from far less than one person: {lowest:rough} in all, at t = {time:short}. Among real people it would have died out.",
        ComebackOfShare { name: String, time: f64, lowest: f64 } =
            "{name} comes back from {lowest:rough} of the population, at t = {time:short}. That is far less than one person in ten million, so among real people it would probably have died out.",
        Imbalance { share: f64 } =
            "A diffusion solve missed its total by the share {share:rough}, which is more than rounding, and was rescaled. Check the diffusion and the boundary for extreme values.",
        Redistributed { people: f64 } =
            "To keep densities from going below 0, {people:rough} people were moved within their compartments, which is more than the tolerance explains. Use a shorter step, or a mesh without obtuse angles.",
        Unconverged { count: usize } =
            "An iteration did not converge before its cap, {count} times. Shorten the step or allow more passes.",
    }

    /// How hard a classical scheme worked.
    pub(crate) enum Iterations {
        Uzawa { iterations: f64, overshoot: f64 } =
            "Uzawa took {iterations} iterations a step, and its largest overshoot of the threshold was {overshoot:short}",
        FixedPoint { passes: f64 } = "the fixed-point iteration took {passes} passes a step",
    }

    /// How to resolve a front.
    pub(crate) enum Refinement {
        Nodes { nodes: Vec<usize> } = "Use {nodes: × } nodes.",
        TooMany { nodes: f64 } =
            "It needs about {nodes:rough} nodes, which is over the limit, so use a smaller domain.",
        Remesh { spacing: f64 } = "Use a finer mesh, with nodes about {spacing:rough} apart.",
    }

    /// What was read from a file.
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    pub(crate) enum ImportNote {
        InFile { file: String, note: Message } = "{file}: {note}",
        Map { count: usize, names: Vec<String>, area: f64, pieces: usize } =
            "Districts: {count} ({names:, }). Area: {area:sum} km². Pieces of land: {pieces}.",
        PlanarMap { count: usize, names: Vec<String>, area: f64, pieces: usize } =
            "Districts: {count} ({names:, }). Area: {area:sum}. Pieces of land: {pieces}.",
        Mesh { nodes: usize, triangles: usize, curves: Vec<String> } =
            "Nodes: {nodes}. Triangles: {triangles}. Curves: {curves:, }.",
        Joined { count: usize, all: usize, property: String, total: f64 } =
            "Matched {count} of {all} districts by `{property}`. Their rows add up to {total:sum}.",
        CellsAreCounts = "Each cell is taken as a count.",
        CellsAreDensities = "Each cell is taken as a density. If they are counts, set `total`.",
        InDays = "Times are in days, since `units.time` names no length of time.",
        InYears = "Times are in years, since `units.time` names no length of time.",
    }
}
