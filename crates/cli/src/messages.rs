//! All that the command says in words, but for its help.

use epifield_scenario::Message;

epifield_message::messages! {
    /// What it reports of a result.
    pub enum Remark {
        Checked { percent: f64, nodes: u32, finer_nodes: u32, steps: u32, finer_steps: u32 } =
            "The totals shift by up to {percent:short}% of their peaks, from {nodes} nodes and {steps} steps \
            to {finer_nodes} nodes and {finer_steps} steps.",
        Shift { name: String, original: f64, finer: f64, percent: f64 } =
            "{name} ends at {original:short}, or {finer:short} in the finer run; its largest shift is {percent:short}%",
        Note { text: String } = "note: {text}",
        Warning { text: String } = "warning: {text}",
        NoNoise = "no compartment has noise, so every run is the same",
    }

    /// Why it stops.
    pub enum Problem {
        /// The words of the operating system or of a library.
        System { text: String } = "{text}",
        Reading { path: String, cause: Message } = "can't read {path}: {cause}",
        Writing { path: String, cause: Message } = "can't write {path}: {cause}",
        TooLarge { megabytes: usize } = "the file is too large; the limit is {megabytes} MB",
        IsAFolder { name: String } = "{name} is a folder",
        NotAResult { path: String } =
            "{path} is not an earlier result, so it won't be replaced; move it, or use another --out",

        NotANumber { text: String } = "`{text}` is not a number; write it like 0.7 or 1e-3",
        NotACount { text: String } = "`{text}` is not a count; use a whole number",
        NotPositive = "it must be above 0",
        NotAnAssignment = "write it as NAME=VALUE, like beta=0.5",
        NotARange = "write it as NAME=FROM:TO:COUNT, like beta=0.1:0.9:5",
        NotAShard = "write it as K/N with K from 1 to N, like 3/8",
        SeedOfCheckpoint = "--seed can't change the noise of a checkpoint; run its scenario instead",
        TooManyRows { every: f64, limit: f64 } = "--every {every} would write more than {limit} rows; use a longer one",
        TooManyTotals { runs: u32, rows: usize } = "{runs} runs of {rows} rows are too many to hold; use a longer --every",

        Stopped { cause: Message, time: f64 } =
            "{cause}. Nothing was written; `--until {time}` gives the results up to then",
        InMember { index: u32, cause: Message } = "member {index}: {cause}",
        AtPoint { settings: Vec<String>, cause: Message } = "with {settings:, }: {cause}",
        NoMembers = "the ensemble has no members",

        NoShard { folder: String } =
            "{folder}: there is no shard.json; give the --out folder of a finished run with --shard",
        Damaged { folder: String, cause: Message } = "{folder}: shard.json is damaged ({cause}); run that shard again",
        WrongShare = "it doesn't hold its share of the runs",
        OtherVersion { folder: String, version: String } =
            "{folder}: Epifield {version} wrote this shard; merge it with that version",
        RepeatedShard { folder: String, number: u32, count: u32, other: String } =
            "{folder}: shard {number}/{count} is given twice; {other} has it too",
        ForeignShard { folder: String, first: String, cause: Message } =
            "{folder}: this shard doesn't belong with {first}: {cause}",
        OtherScenario = "its scenario, --set or --seed differs",
        OtherCount = "its number of shards differs",
        OtherCommand = "its command differs",
        OtherOption { option: &'static str } = "its {option} differs",
        MissingShards { shards: Vec<String> } = "missing shards: {shards:, }; run them, and give every folder",
        ManyMissingShards { shards: Vec<String> } = "missing shards: {shards:, } and more; run them, and give every folder",
        MisshapenShards = "the shards' results don't fit their scenario; run them again",
    }
}

impl std::error::Error for Problem {}
