//! The errors and labels of this crate, with their English.

epifield_message::messages! {
    /// Why a checkpoint or an edit was refused.
    pub(crate) enum SessionProblem {
        Damaged = "this checkpoint is damaged, or doesn't fit its scenario; save it again",
        CheckpointVersion { current: u32, found: u32 } =
            "this Epifield reads version {current}, not {found}; update it",
        UnknownParameter { name: String } = "unknown parameter `{name}`",
        TownGone = "that town is no longer on the map",
        BorderGone = "the border being edited is no longer there",
        NotComparable = "a pinned run needs the same compartments as the scenario; remove `pinned`",
        MeasureGone = "the measure being edited is no longer there",
        MeasureDoesNotApply =
            "a measure needs a flow that is marked as an infection, and vaccination a compartment called V or R",
        MeasureTimes = "a measure must start at 0 or later, and end after it starts",
        NotAShare = "it is a share; use 0 to 1",
    }

    /// What an event did, for its mark on the chart.
    pub(crate) enum EventLabel {
        Set { name: String, value: f64 } = "{name} = {value}",
        Border { compartment: String } = "New border for {compartment}",
        Painted { name: String, value: f64 } = "Painted {name} = {value}",
        Moved { from: String, to: String } = "Moved {from} to {to}",
        Removed { from: String } = "Removed {from}",
        Added { to: String } = "Added {to}",
        Introduced { count: f64, to: String } = "Put {count} into {to}",
        IntroducedInTown { count: f64, to: String, town: String } = "Put {count} into {to} in {town}",
        When { what: String, condition: String } = "{what}, when {condition}",
    }

    /// What a measure writes into a scenario.
    pub(crate) enum MeasureText {
        Group = "Measures",
        Lockdown = "Lockdown",
        Vaccination = "Vaccination",
        Ring = "Ring",
        RingRound { town: String } = "Ring round {town}",
        IfCasesRise { measure: String } = "{measure} if cases rise",
        Contacts = "Share of usual contacts",
        LocalContacts = "Share of usual contacts, outside rings",
        VaccinationRate = "Vaccination rate",
        Vaccinations = "Vaccinations",
    }
}
