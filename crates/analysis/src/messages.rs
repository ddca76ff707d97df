//! All that the analyses can say in words.

use epifield_message::Message;
use serde::{Serialize, Serializer};

epifield_message::messages! {
    /// Why an analysis gives no number.
    pub(crate) enum Reason {
        Unmarked = "No flow into a compartment is marked as an infection. \
            Add \"infection\": true to each flow that makes new cases.",
        Imported { rate: String, flow: usize } =
            "The rate `{rate}` (flows[{flow}]) is not 0 when nobody is infected, so there is no disease-free state.",
        OpenBorder { name: String } = "The boundary of {name} brings infection in, so the domain is not on its own.",
        Porous { name: String } = "{name} diffuses as a porous medium: a trace of it doesn't move, so linear theory \
            says nothing of its spread. Set its exponent to 1 to get a number.",
        NoExit = "Some of the infected never recover, die or leave, or they multiply by flows not marked \
            as infections, so one case causes infections without end.",
        Flat = "New infections vanish faster than the infected do, as with I^2. A small outbreak never \
            takes off, and a large one may.",
        Steep { rate: String, flow: usize } =
            "The rate `{rate}` (flows[{flow}]) has no finite slope where the infected vanish.",
        Negative { rate: String, flow: usize } =
            "The rate `{rate}` (flows[{flow}]) is marked as an infection, but is negative in places.",
        Invalid { fault: Message } = "Without infection, {fault}.",
        NotConverged = "The eigenvalue iteration did not converge.",
        Aperiodic = "The rates or the movement of the infected depend on time and don't repeat, \
            so no one number describes them.",
        AperiodicState = "The rates of the uninfected depend on time and don't repeat, so there is no one disease-free state.",
        Unsettled = "Without infection the model was not seen to settle: its population grows without end, \
            cycles by itself, or changes too slowly to follow.",
        SeasonTooLong { period: f64 } = "The rates repeat every {period:short}, but following a whole period takes \
            too many steps on this many nodes. Use fewer nodes.",

        NoFront = "No front forms: a trace of infection doesn't both grow and move.",
        Mirrored { name: String } = "{name} is coupled to its mirror image, so it forms no single front.",
        Degenerate { name: String } = "The diffusion of {name} vanishes with the infected, so the crowd behind a front \
            sets its speed, and linear theory gives none.",
        PushedByDiffusion { name: String } =
            "The diffusion of {name} rises with the infected or the recovered, so a front may be faster than linear theory says.",
        PushedByGrowth { name: String } =
            "{name} grows faster behind a front than at its edge, so the front may be faster than linear theory says.",
        RelativeFront { name: String } =
            "{name} spreads as a share of the people in each place, so towns speed a front up or hold it back, and it has no one speed.",
        SeasonalFront = "The rates depend on time, and the formula for a front's speed assumes that they don't.",
        ChangingAhead = "The susceptible ahead of a front dwindle, so it has no steady speed.",
        UnsettledAhead = "The susceptible ahead of a front are still far from their steady state halfway through \
            the run, so it has no one speed.",
        NoisyFront = "Noise changes the speed of a front, and the formula leaves it out.",
        NarrowStrip { name: String } =
            "{name} is lost through the sides of the domain, which slows a front by more than the formula allows for.",
        Patchy { low: f64, high: f64 } =
            "The rates differ from place to place, so there is no one speed. Locally it is from {low:rough} to {high:rough}.",
        LongTail = "The first outbreak has a long faint tail. It takes off before a front from the centre arrives, \
            so the infection spreads faster than the formula says.",
        NoOutbreak = "Nobody is infected at the start, so there is no outbreak to measure from.",
        ShortInvasion = "The infection reaches too few new nodes to measure a front.",
        Irregular = "The infection doesn't spread from the first outbreak at one speed.",

        UnknownParameter { name: String } = "There is no parameter `{name}` with a range.",
        Choice { name: String } = "`{name}` is a choice, not a range.",
        NoThreshold { name: String, min: f64, max: f64 } =
            "No value of `{name}` from {min} to {max} was found to give R0 = 1.",
        NoPeriod = "The rates don't repeat in time at least twice during the run.",
        NoExact = "No compartment gives its solution. Add \"exact\": a formula of position and t.",
        GivenMesh = "The mesh is given, so its spacing can't be halved.",
        NoisyExact = "With noise, no formula of position and t is the solution.",
        NoBorder = "No compartment has a Signorini border.",
        NeverOpens = "The border never opens, so there is no contact problem. Lower its threshold.",
        ExtremePenalty = "The step could not be solved with this penalty. Use a less extreme one.",
    }

    /// Which disease-free state was used, and what a number leaves out.
    pub(crate) enum Note {
        Closed = "R0 is taken at the initial densities, less the infected, because nothing replaces the susceptible.",
        Dwindling = "R0 is taken at the initial densities, less the infected, \
            because without infection the susceptible only dwindle.",
        Levelled = "R0 is taken with the susceptible spread out, \
            because diffusion evens them out before the first cases recover.",
        Steady = "R0 is taken at the steady state that the model reaches without infection.",
        Periodic = "R0 is taken about the periodic state that the model reaches without infection.",
        Seasons { period: f64 } = "It is the growth of one generation over whole periods of {period:short} \
            (Wang and Zhao, 2008), so cases can still rise or fall for part of one.",
        FirstOutbreak { number: f64 } =
            "At the initial densities the number is {number:short}, so a first outbreak can still take off.",
        Immobile { name: String } = "A trace of {name} doesn't diffuse, so R0 leaves its movement out.",
        Noise = "It leaves out the noise, which can end an epidemic even above 1.",
        StepsAlone = "The mesh is given, so only the steps were refined.",
        All { notes: Vec<Note> } = "{notes: }",
    }

    /// A hypothesis of a theorem that a model doesn't meet.
    pub(crate) enum Unmet {
        Arrivals = "Arrivals must be above 0 everywhere.",
        Infected = "Someone must be infected.",
        UniformNoise = "The noise must be the same everywhere.",
        UniformRates = "The rates must be the same everywhere.",
    }

    /// What is wrong with a request.
    pub(crate) enum Problem {
        NotFinite { time: f64 } = "it is not a finite number at t = {time}",
        OutOfRange { value: f64 } = "found {value}; use a number from 1e-30 to 1e30",
        Times = "give one or more, from 0 up, in increasing order",
        Factors = "give one number for each compartment, none negative",
        Member { index: u32 } = "member {index}",
        TooManyMembers { limit: u32 } = "the limit is {limit} members",
        RepeatedMember = "it is given twice",
        MisshapenMember = "its times or nodes differ from the other members'",
        VariedTwice = "it is varied twice; remove one",
        ShortRange = "a range needs a count of 2 or more",
        TooManyPoints { limit: u32 } = "the sweep has more than {limit} points; use smaller counts",
        NoSuchPoint { index: u32, size: u32 } = "found {index}, but the sweep has {size} points",
    }
}

impl From<epifield_solver::Error> for Reason {
    fn from(error: epifield_solver::Error) -> Self {
        Self::Invalid { fault: epifield_scenario::interactive::fault_clause(error.fault) }
    }
}

/// Writes a message to JSON in English.
pub(crate) fn text<S: Serializer>(message: &Message, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(message)
}

pub(crate) fn optional_text<S: Serializer>(
    message: &Option<Message>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    message.as_ref().map(Message::to_string).serialize(serializer)
}
