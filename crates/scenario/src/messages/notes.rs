//! What a user should know about a scenario that does run.

epifield_message::messages! {
    /// What was left out or approximated in building the domain.
    pub(crate) enum SetupNote {
        PlacesOutside { name: String, count: usize, all: usize, total: f64, x: f64, y: f64 } =
            "Left out of `{name}`, as outside the domain: {count} of {all} places, with a count of {total:short}. The largest is at {x}, {y}.",
        ObtuseEdges { count: usize } =
            "{count} edges of the mesh face obtuse angles. Where that would make a density negative it is raised to 0, and the rest of the compartment is scaled so that nobody is made or lost.",
        Anisotropic { name: String } =
            "Diffusion of {name} that differs by axis gives some of a mesh's edges a negative weight. Where that would make a density negative it is raised to 0, and the rest of the compartment is scaled so that nobody is made or lost.",
    }
}
