//! A strategy's parameters: their types, ranges and defaults.

/// One parameter of a [`Strategy`](crate::Strategy).
///
/// The league reader checks its type and range at every horizon, evaluates formulas, expands
/// sweeps and shows it in `tournament list`. Without a default it is required.
///
/// ```
/// use bandit_tournament::Param;
///
/// Param::real("gamma", "the exploration rate").within(0.0, 1.0).default("min(1, sqrt(K/T))");
/// ```
#[derive(Clone, Debug)]
pub struct Param {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) kind: Kind,
    pub(crate) default: Option<&'static str>,
    /// A choice, one of its values, and the default that goes with it.
    pub(crate) other_default: Option<[&'static str; 3]>,
    /// Whether its default is left out of the resolved parameters, and so of the random streams.
    pub(crate) hides_default: bool,
    pub(crate) optional: bool,
    /// Whether the resolved parameters show it as null when it is left out.
    pub(crate) always_recorded: bool,
    pub(crate) low: f64,
    pub(crate) low_allowed: bool,
    pub(crate) high: f64,
    pub(crate) affects: Affects,
    /// Whether the gambler never learns when it is 0.
    pub(crate) is_learning_rate: bool,
    /// Whether it is tuned when no parameters are named.
    pub(crate) is_tunable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Real,
    Count,
    Schedule,
    /// A schedule that is recorded like a real while it is constant, so that a real can become one
    /// and keep its random streams.
    Rate,
    PerArm,
    /// A schedule for each arm.
    ArmSchedule,
    /// A list of this many reals; with 0, of any number.
    Reals(usize),
    Flag,
    Choice(&'static [&'static str]),
    Text,
    /// A list of strings.
    Words,
    /// Two numbers, the first the smaller.
    Interval,
    /// A column's name or number.
    Column,
    /// A list of column names or numbers.
    Columns,
    /// Another gambler, spelled as in a league.
    Gambler,
    /// Likewise.
    Casino,
    /// A map from strings to anything, handed on to a plug-in.
    Map,
}

impl Kind {
    /// What programs read in a listing, so these never change.
    fn key(self) -> &'static str {
        match self {
            Self::Real => "real",
            Self::Count => "count",
            Self::Schedule | Self::Rate => "schedule",
            Self::PerArm => "per_arm",
            Self::ArmSchedule => "arm_schedule",
            Self::Reals(_) | Self::Words | Self::Interval | Self::Columns => "list",
            Self::Flag => "flag",
            Self::Choice(_) => "choice",
            Self::Text => "text",
            Self::Column => "column",
            Self::Gambler => "gambler",
            Self::Casino => "casino",
            Self::Map => "map",
        }
    }

    /// Whether other parameters' formulas may use it.
    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Real | Self::Count) || self.is_schedule()
    }

    pub(crate) fn is_schedule(self) -> bool {
        matches!(self, Self::Schedule | Self::Rate)
    }

    /// Whether a list is one value of it, and no sweep.
    pub(crate) fn is_list(self) -> bool {
        self.holds_numbers() || matches!(self, Self::Words | Self::Columns)
    }

    pub(crate) fn holds_numbers(self) -> bool {
        matches!(self, Self::PerArm | Self::ArmSchedule | Self::Reals(_) | Self::Interval)
    }
}

/// What a parameter's value counts towards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Affects {
    /// The random streams, and which saved results are the same.
    Streams,
    /// Only which saved results are the same.
    Results,
    Nothing,
}

impl Param {
    pub(crate) fn new(kind: Kind, name: &'static str, about: &'static str) -> Self {
        Self {
            name,
            about,
            kind,
            default: None,
            other_default: None,
            hides_default: false,
            optional: false,
            always_recorded: true,
            low: f64::MIN,
            low_allowed: true,
            high: f64::MAX,
            affects: Affects::Streams,
            is_learning_rate: false,
            is_tunable: kind.is_schedule(),
        }
    }

    /// An `f64`, written as a number or as a formula in `T`, `K` and other parameters.
    pub fn real(name: &'static str, about: &'static str) -> Self {
        Self::new(Kind::Real, name, about)
    }

    /// A `u64`, written like a real. A formula's value is rounded.
    pub fn count(name: &'static str, about: &'static str) -> Self {
        Self::new(Kind::Count, name, about).within(0.0, 1e15)
    }

    /// A [`Schedule`](crate::Schedule): a real whose formula may also use the round, `t`.
    pub fn schedule(name: &'static str, about: &'static str) -> Self {
        Self::new(Kind::Schedule, name, about)
    }

    /// A [`Schedule`](crate::Schedule) of at least 0 that has the random streams of a real while it
    /// is constant. A real can become one, and its leagues keep their numbers.
    pub fn rate(name: &'static str, about: &'static str) -> Self {
        Self::new(Kind::Rate, name, about).at_least(0.0)
    }

    /// A `Vec<f64>` with one real for each arm: a list, or one formula in the arm `j`, from 1.
    pub fn per_arm(name: &'static str, about: &'static str) -> Self {
        Self::new(Kind::PerArm, name, about)
    }

    /// A list of `count` reals; with 0, of any number.
    pub fn reals(name: &'static str, about: &'static str, count: usize) -> Self {
        Self::new(Kind::Reals(count), name, about)
    }

    /// A `bool`.
    pub fn flag(name: &'static str, about: &'static str) -> Self {
        Self::new(Kind::Flag, name, about)
    }

    /// An enum whose unit variants have these names.
    pub fn choice(name: &'static str, about: &'static str, of: &'static [&'static str]) -> Self {
        Self::new(Kind::Choice(of), name, about)
    }

    /// A `String`.
    pub fn text(name: &'static str, about: &'static str) -> Self {
        Self::new(Kind::Text, name, about)
    }

    /// The value when the league gives none: a formula, `true` or `false`, a variant's name, or
    /// the text itself. A per-arm default is one formula for all arms.
    #[must_use]
    pub fn default(self, value: &'static str) -> Self {
        Self { default: Some(value), ..self }
    }

    /// Allows only values from `low` to `high`.
    #[must_use]
    pub fn within(self, low: f64, high: f64) -> Self {
        Self { low, high, low_allowed: true, ..self }
    }

    /// Allows only values of `low` or more.
    #[must_use]
    pub fn at_least(self, low: f64) -> Self {
        Self { low, low_allowed: true, ..self }
    }

    /// Allows only values above `low`.
    #[must_use]
    pub fn above(self, low: f64) -> Self {
        Self { low, low_allowed: false, ..self }
    }

    /// Declares that the gambler never learns when this is 0, which a warning can then say.
    #[must_use]
    pub fn learning_rate(self) -> Self {
        Self { is_learning_rate: true, ..self.tunable() }
    }

    /// Has a tuning choose this number when no parameters are named, as it does schedules, rates
    /// and the learning rate.
    #[must_use]
    pub fn tunable(self) -> Self {
        Self { is_tunable: true, ..self }
    }

    /// The default where the parameter `choice` has this `value`.
    #[must_use]
    pub fn default_with(
        self,
        choice: &'static str,
        value: &'static str,
        default: &'static str,
    ) -> Self {
        Self { other_default: Some([choice, value, default]), ..self }
    }

    /// For a choice that is added later: at its default, leagues keep their random streams. Its
    /// field needs `#[serde(default)]`.
    #[must_use]
    pub fn hiding_default(self) -> Self {
        Self { hides_default: true, ..self }
    }

    /// Lets a league leave it out. Its field is then an `Option`.
    #[must_use]
    pub fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    /// For an optional parameter whose absence must leave the output of a league as it is.
    pub(crate) fn recorded_only_if_given(self) -> Self {
        Self { always_recorded: false, ..self }
    }

    pub(crate) fn affects(self, affects: Affects) -> Self {
        Self { affects, ..self }
    }

    #[inline]
    pub(crate) fn allows(&self, value: f64) -> bool {
        ((value > self.low) | (self.low_allowed & (value == self.low))) & (value <= self.high)
    }

    /// The nearest end of the range, for a value that only rounding has taken past it.
    #[inline]
    pub(crate) fn snap(&self, value: f64) -> f64 {
        let inside = value.clamp(self.low, self.high);
        if (inside - value).abs() <= 1e-12 { inside + 0.0 } else { value }
    }

    /// Its name, meaning, allowed values, default and kind.
    pub(crate) fn describe(&self) -> [String; 5] {
        let values = match self.kind {
            Kind::Real => self.range(),
            Kind::Count => format!("whole, {}", self.range()),
            Kind::Schedule | Kind::Rate => format!("{}; may use t", self.range()),
            Kind::PerArm => format!("a list, or a formula in j; {}", self.range()),
            Kind::ArmSchedule => format!("a list, or a formula in j; {}; may use t", self.range()),
            Kind::Reals(0) => format!("a list, each {}", self.range()),
            Kind::Reals(count) => format!("a list of {count}, each {}", self.range()),
            Kind::Flag => "true or false".into(),
            Kind::Choice(choices) => choices.join(" or "),
            Kind::Text => "a string".into(),
            Kind::Words | Kind::Columns => "a list".into(),
            Kind::Column => "a string, or a number from 1".into(),
            Kind::Interval => "two numbers".into(),
            Kind::Map => "a map".into(),
            Kind::Casino => "any casino but a family".into(),
            Kind::Gambler => "any gambler".into(),
        };
        let default = self.default.unwrap_or(if self.optional { "none" } else { "required" });
        let other = self.other_default.map(|[_, value, other]| format!("; with {value}, {other}"));
        [
            self.name.into(),
            self.about.into(),
            values,
            format!("{default}{}", other.unwrap_or_default()),
            self.kind.key().into(),
        ]
    }

    /// The allowed values, to follow "must be".
    pub(crate) fn range(&self) -> String {
        let show = |x: f64| if x.abs() >= 1e6 { format!("{x:e}") } else { x.to_string() };
        let (low, high) = (show(self.low), show(self.high));
        match (self.low > f64::MIN, self.low_allowed, self.high < f64::MAX) {
            (false, _, false) => "a finite number".into(),
            (false, _, true) => format!("at most {high}"),
            (true, true, false) => format!("at least {low}"),
            (true, false, false) => format!("above {low}"),
            (true, true, true) => format!("from {low} to {high}"),
            (true, false, true) => format!("above {low} and at most {high}"),
        }
    }
}
