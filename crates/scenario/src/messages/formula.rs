//! Why a formula was refused.

use epifield_message::Advice;

epifield_message::messages! {
    /// What is wrong at a column of a formula.
    pub(crate) enum FormulaProblem {
        Character { found: String } = "{found} has no meaning in a formula; remove it",
        SingleEquals = "`=` has no meaning in a formula; write `==` to compare",
        Bar = "`|` has no meaning in a formula; write `or`, or abs(...)",
        Misspelt { found: char, meant: &'static str } =
            "`{found}` has no meaning in a formula; write {meant}",
        Bracket { found: char } = "`{found}` has no meaning in a formula; write round brackets",
        Number { text: String } = "`{text}` is not a number that can be used",
        EndsEarly = "the formula ends too early; add a number or a name",
        MissingValue { before: String } = "expected a number, a name or `(` before `{before}`",
        MissingOperator { meant: String } = "an operator is missing; did you mean `{meant}`?",
        Uncalled { name: String } = "`{name}` is a function; write `{name}(...)`, and any power after that",
        RaisedPoint = "`·` multiplies; write decimals with a point, as in 0.7",
        Unclosed = "this `(` is never closed; add a `)`",
        Unopened = "this `)` closes nothing; remove it or add a `(`",
        Comma = "a comma only separates a function's arguments; write decimals with a point, as in 0.7",
        Chained = "comparisons can't be chained; write `a < b and b < c`",
        TooLong { limit: usize } =
            "the formula is longer than {limit} characters; move parts of it to `definitions`",
        TooDeep { limit: usize } =
            "the formula is nested more than {limit} deep; move parts of it to `definitions`",
        NotAFunction { name: String, meant: String } =
            "`{name}` is not a function; did you mean `{meant}*(`?",
        UnknownFunction { name: String, advice: Advice } = "unknown function `{name}`; {advice}",
        OneArgument { name: String, given: usize } = "`{name}` takes 1 argument, not {given}",
        Arguments { name: String, wanted: usize, given: usize } =
            "`{name}` takes {wanted} arguments, not {given}",
        LoneArgument { name: String } = "`{name}` takes 2 or more arguments, not 1",
        NoAxis { name: String } = "this domain has no {name} axis; remove `{name}` or change `domain.shape`",
        NoDegrees { name: String } = "only a `region` given in degrees has `{name}`; use `x` and `y`",
        FunctionAsName { name: String } = "`{name}` is a function; write `{name}(...)`",
        Mistyped { name: String, advice: Advice } = "unknown name `{name}`; {advice}",
        Undeclared { name: String, advice: Advice } =
            "unknown name `{name}`; add it to `parameters`, or {advice}",
        Euler = "unknown name `e`; for the exponential, write `exp(...)`",
    }
}
