//! Why the solver refused a model, or stopped.

use epifield_message::Message;

epifield_message::messages! {
    /// The whole message.
    pub(crate) enum Failure {
        Refused { cause: Message, remedy: Remedy } = "{cause}; {remedy}",
        Stopped { time: f64, cause: Message, remedy: Remedy } =
            "the run stopped at t = {time:short} because {cause}; {remedy}",
    }

    /// What went wrong.
    pub(crate) enum Cause {
        NotFinite { part: Part } = "{part} is not a finite number",
        Negative { part: Part, value: f64 } = "{part} is negative ({value:short})",
        NotPositive { part: Part, value: f64 } = "{part} is not above 0 ({value:short})",
        BelowOne { part: Part, value: f64 } = "{part} is below 1 ({value:short})",
        TooStrong { part: Part, value: f64 } = "{part} is not between -1 and 1 ({value:short})",
        NotEven { part: Part } = "{part} differs from its value at the mirror point",
        DependsOnPosition { part: Part } = "{part} can't depend on position",
        DependsOnCompartments { part: Part } = "{part} can't depend on the compartments",
        DependsOnTotal { part: Part } = "{part} can't use `total`",
        WithNonlinearDiffusion { part: Part } =
            "{part} can't be combined with diffusion that depends on the compartments",
        DependsOnTime { part: Part } = "{part} can't depend on time",
        WithRelativeDiffusion { part: Part } = "{part} can't be combined with `relativeTo`",
        WithExponent { part: Part } = "{part} can't be combined with a porous-medium exponent",
        NotOnInterval { part: Part } = "{part} can't be combined with a rectangle, a box or a mesh",
        Missing { part: Part } = "{part} is needed by the fixed-step schemes",
        BlowUp { part: Part } = "{part} grows without bound, or changes too fast to follow",
        NotConverged { part: Part, passes: usize } =
            "{part} is too long: the fixed-point iteration did not converge in {passes} passes",
        Unsolved { part: Part } = "{part} has a diffusion system that could not be solved",
        TooStiff { part: Part } = "{part} diffuses so fast that rounding would lose people",
        NotLinearised { part: Part } = "{part} is a term that the analyses can't linearise",
        Near { cause: Message, position: Vec<Coordinate> } = "{cause} near {position:, }",
        DrivenBy { cause: Message, rate: Part } = "{cause}, driven by {rate}",
    }

    /// A part of the model.
    pub(crate) enum Part {
        Compartment { name: String } = "{name}",
        Initial { name: String } = "the initial density of {name}",
        Diffusion { name: String } = "the diffusion of {name}",
        Exponent { name: String } = "the exponent of {name}",
        Involution { name: String } = "the involution of {name}",
        Noise { name: String } = "the noise of {name}",
        Variance { name: String } = "the noise's variance of {name}",
        BoundaryTest { name: String } = "the boundary test of {name}",
        BoundaryValue { name: String } = "the boundary value of {name}",
        Inflow { name: String } = "the inflow of {name}",
        Threshold { name: String } = "the threshold of {name}",
        Rate { formula: String } = "the rate `{formula}`",
        Term { key: &'static str, name: String } = "the `{key}` of {name}",
        Total = "a `total` in the equations",
        Step = "the step",
        AnyFormula = "a formula of the model",
    }

    /// A part of a position.
    pub(crate) enum Coordinate {
        Along { axis: &'static str, value: f64 } = "{axis} = {value:short}",
    }

    /// What to try.
    pub(crate) enum Remedy {
        CheckArithmetic = "look for a division by 0, or a root or logarithm of a negative number",
        NotNegative = "it must be 0 or more",
        MakePositive = "add a small number to it, so that no place is empty",
        RaiseExponent = "use 1 for ordinary diffusion, or more for a porous medium",
        Weaken = "use a weaker one",
        MakeEven = "involution needs it to be symmetric about the middle of the interval",
        RemoveDependence = "remove that from the formula",
        RemoveOne = "remove one of them",
        RemoveTerm = "remove it to have this answer",
        AddStep = "add one, or use the scheme `auto`",
        CheckTerms = "check its flows, noise and boundary",
        ShortenStep = "shorten `time.step`, or use the scheme `auto`",
        CheckDiffusion = "check its diffusion for extreme values",
    }
}
