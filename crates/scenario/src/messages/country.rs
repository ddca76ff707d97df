//! What is said about countries and their towns.

use epifield_message::Advice;

epifield_message::messages! {
    /// Why a country or a town can't be used.
    pub(crate) enum CountryProblem {
        NoNames = "a country needs `names`; add a list such as [\"Kenya\"]",
        TooMany { limit: usize } = "there are too many countries; the limit is {limit}",
        Misspelt { name: String, advice: Advice } = "unknown country `{name:.60}`; {advice}",
        Unknown { name: String } =
            "unknown country `{name:.60}`; use an inhabited country's English name or ISO code, such as `Kenya` or `KE`",
        Repeated { name: String } = "{name} is already in the list; remove one",
        NotLoaded { file: String } = "the countries' file `{file}` has not been loaded",
        Damaged { file: String } = "the countries' file `{file}` is damaged; check that the site serves it",
        NoTowns { name: String } =
            "`{name:.60}` can't be found, since only the shape `country` has towns; give a point instead",
        MisspeltTown { name: String, advice: Advice } = "unknown town `{name:.60}`; {advice}",
        UnknownTown { name: String } =
            "unknown town `{name:.60}`; name a larger town nearby, or give [longitude, latitude]",
    }

    /// Where a country's numbers come from.
    pub(crate) enum CountryNote {
        Population { name: String, people: f64, percent: f64 } =
            "{name} has {people:sum} people. Those in listed towns are placed there; the other {percent}% are modelled, as spread over the land round the towns.",
        Far { name: String, towns: Vec<String> } =
            "{name} includes far land, with {towns:, }. Nobody diffuses across the sea.",
        LeftOut { name: String, towns: Vec<String> } =
            "Left out of {name}, as remote or off its outline: places such as {towns:, }. The national total is kept.",
        Credit =
            "Towns and national totals (mostly of 2018) are from GeoNames, CC BY 4.0. Outlines and provinces (of about 2015) are from Natural Earth.",
    }
}
