//! The errors and labels of this crate, with their English.

epifield_message::messages! {
    /// Why a checkpoint or an edit was refused.
    pub(crate) enum SessionProblem {
        Damaged = "this checkpoint is damaged, or doesn't fit its scenario; save it again",
        CheckpointVersion { current: u32, found: u32 } =
            "this Epifield reads version {current}, not {found}; update it",
        UnknownParameter { name: String } = "unknown parameter `{name}`",
        BorderGone = "the border being edited is no longer there",
    }

    /// What an event did, for its mark on the chart.
    pub(crate) enum EventLabel {
        Set { name: String, value: f64 } = "{name} = {value}",
        Border { compartment: String } = "New border for {compartment}",
        Painted { name: String, value: f64 } = "Painted {name} = {value}",
        Moved { from: String, to: String } = "Moved {from} to {to}",
        Removed { from: String } = "Removed {from}",
        Added { to: String } = "Added {to}",
    }
}
