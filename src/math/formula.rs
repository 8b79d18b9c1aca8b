//! Arithmetic formulas in named variables, such as `3*T^(-1/2)`.

use std::ops::Range;

use super::operation::{Bounded, Op};
use super::scalar::ln;

const MAX_LENGTH: usize = 1000;
const MAX_DEPTH: usize = 64;
const FUNCTIONS: &str = "sqrt, ln, log, log2, log10, exp, floor, ceil, min and max";

/// What is wrong with a formula, and where in its text.
type Problem = crate::error::Problem<Range<usize>>;

/// A parsed formula. Known variables are folded in, so at most one free variable remains.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Formula {
    Number(f64),
    Free,
    Apply(Op, Box<Formula>, Box<Formula>),
}

/// Part of a formula. A constant keeps its error for as long as parsing lasts.
enum Term {
    Constant(Bounded),
    Varying(Formula),
}

impl Term {
    fn literal(value: f64) -> Self {
        Self::Constant(Bounded::literal(value))
    }

    fn formula(self) -> Formula {
        match self {
            Self::Constant(number) => Formula::Number(number.value),
            Self::Varying(formula) => formula,
        }
    }
}

impl Op {
    fn of(self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::Constant(a), Term::Constant(b)) => Term::Constant(self.bounded(a, b)),
            (a, b) => Term::Varying(Formula::Apply(self, a.formula().into(), b.formula().into())),
        }
    }
}

impl Formula {
    /// Parses `text`, in which the `known` variables and the `free` one may appear.
    pub(crate) fn parse(
        text: &str,
        known: &[(&str, f64)],
        free: Option<&str>,
    ) -> Result<Self, Problem> {
        let mut parser = Parser { text, at: 0, depth: 0, known, free };
        if text.len() > MAX_LENGTH {
            let cause = format!("the formula is longer than the limit of {MAX_LENGTH} bytes");
            return Err(parser.error_here(cause, "shorten it"));
        }
        let formula = parser.sum()?.formula();
        match parser.rest().chars().next() {
            None => Ok(formula),
            Some(',') => Err(parser.error_here("unexpected `,`", "write decimals with a point")),
            Some(')') => Err(parser.error_here("this `)` closes nothing", "remove it")),
            Some(_) => Err(parser.error_here(
                "expected an operator",
                "the operators are + - * / and ^; write a product as `2*T`",
            )),
        }
    }

    /// The value when the free variable is `free`.
    pub(crate) fn at(&self, free: f64) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Free => free,
            Self::Apply(Op::Floor | Op::Ceil, ..) => self.bounded(free).value,
            Self::Apply(op, a, b) => op.apply(a.at(free), b.at(free)),
        }
    }

    fn bounded(&self, free: f64) -> Bounded {
        match self {
            Self::Number(value) => Bounded::computed(*value),
            Self::Free => Bounded::literal(free),
            Self::Apply(op, a, b) => op.bounded(a.bounded(free), b.bounded(free)),
        }
    }

    /// Whether a `floor` or `ceil` depends on the free variable.
    pub(crate) fn has_steps(&self) -> bool {
        let Self::Apply(op, a, b) = self else { return false };
        matches!(op, Op::Floor | Op::Ceil) || a.has_steps() || b.has_steps()
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    known: &'a [(&'a str, f64)],
    free: Option<&'a str>,
}

type Parsed = Result<Term, Problem>;

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, tokens: &[&str]) -> bool {
        let rest = self.rest();
        let found = tokens.iter().find(|token| rest.starts_with(**token));
        self.at += found.map_or(0, |token| token.len());
        found.is_some()
    }

    fn error_here(&mut self, cause: impl Into<String>, fix: &str) -> Problem {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        Problem { place: self.at..self.at + width, cause: cause.into(), fix: fix.into() }
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        loop {
            let op = match () {
                () if self.eat(&["+"]) => Op::Add,
                () if self.eat(&["-", "−"]) => Op::Subtract,
                () => return Ok(sum),
            };
            sum = op.of(sum, self.product()?);
        }
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        loop {
            let op = match () {
                () if self.eat(&["*", "×"]) => Op::Multiply,
                () if self.eat(&["/"]) => Op::Divide,
                () => return Ok(product),
            };
            product = op.of(product, self.signed()?);
        }
    }

    /// A sign binds less tightly than a power, and powers group from the right.
    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let cause = format!("the formula nests deeper than the limit of {MAX_DEPTH}");
            return Err(self.error_here(cause, "simplify it"));
        }
        let value = if self.eat(&["-", "−"]) {
            Op::Multiply.of(Term::literal(-1.0), self.signed()?)
        } else if self.eat(&["+"]) {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.eat(&["^", "**"]) { Op::Power.of(base, self.signed()?) } else { base }
        };
        self.depth -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Parsed {
        if self.eat(&["("]) {
            let inner = self.sum()?;
            return self.close().map(|()| inner);
        }
        match self.rest().chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() => self.name(),
            _ => Err(self.error_here(
                "expected a number, a variable or `(`",
                "a formula looks like \"3*T^(-1/2)\"",
            )),
        }
    }

    fn close(&mut self) -> Result<(), Problem> {
        if self.eat(&[")"]) {
            return Ok(());
        }
        Err(self.error_here("expected `)`", "close each `(`, and write a product as `2*T`"))
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) {
        let rest = &self.text[self.at..];
        self.at += rest.find(|c| !wanted(c)).unwrap_or(rest.len());
    }

    fn number(&mut self) -> Parsed {
        let start = self.at;
        self.take(|c| c.is_ascii_digit() || c == '.' || c == '_');
        if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] =
            self.text.as_bytes()[self.at..]
        {
            self.at += 2;
            self.take(|c| c.is_ascii_digit());
        }
        let digits = &self.text[start..self.at];
        digits.replace('_', "").parse().map(Term::literal).map_err(|_| Problem {
            place: start..self.at,
            cause: format!("`{digits}` is not a number"),
            fix: "write numbers like 0.5, 1_000 or 1e-3".into(),
        })
    }

    fn name(&mut self) -> Parsed {
        let start = self.at;
        self.take(|c| c.is_alphanumeric() || c == '_');
        let (span, name) = (start..self.at, &self.text[start..self.at]);
        if self.eat(&["("]) {
            return self.call(name, span);
        }
        if self.free == Some(name) {
            return Ok(Term::Varying(Formula::Free));
        }
        let constants = [("e", std::f64::consts::E), ("pi", std::f64::consts::PI)];
        let variables = || self.known.iter().chain(&constants);
        let found = variables().find(|(known, _)| *known == name);
        found.map(|(_, value)| Term::Constant(Bounded::computed(*value))).ok_or_else(|| {
            let names: Vec<&str> = variables().map(|(name, _)| *name).chain(self.free).collect();
            let fix = format!("this formula may use {} (case matters)", names.join(", "));
            Problem { place: span, cause: format!("unknown variable `{name}`"), fix }
        })
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        let error = |cause, fix| Problem { place: span.clone(), cause, fix };
        let (op, base) = match name.to_ascii_lowercase().as_str() {
            "sqrt" => (Op::Sqrt, None),
            "ln" | "log" => (Op::Ln, None),
            "log2" => (Op::Ln, Some(2.0)),
            "log10" => (Op::Ln, Some(10.0)),
            "exp" => (Op::Exp, None),
            "floor" => (Op::Floor, None),
            "ceil" => (Op::Ceil, None),
            "min" => (Op::Min, None),
            "max" => (Op::Max, None),
            _ => {
                let fix = format!("the functions are {FUNCTIONS}; write a product as `T*(..)`");
                return Err(error(format!("unknown function `{name}`"), fix));
            }
        };
        let mut value = self.sum()?;
        let takes_several = matches!(op, Op::Min | Op::Max);
        if takes_several != self.rest().starts_with(',') {
            let (count, example) = if takes_several {
                ("two or more arguments", "1, T")
            } else {
                ("one argument", "T")
            };
            return Err(error(
                format!("`{name}` takes {count}"),
                format!("write {name}({example})"),
            ));
        }
        while self.eat(&[","]) {
            value = op.of(value, self.sum()?);
        }
        self.close()?;
        if !takes_several {
            value = op.of(value, Term::literal(0.0));
        }
        Ok(match base {
            Some(base) => Op::Divide.of(value, Term::Constant(Bounded::computed(ln(base)))),
            None => value,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Formula;

    fn value(text: &str) -> f64 {
        Formula::parse(text, &[("T", 10_000.0), ("K", 4.0)], Some("t")).unwrap().at(16.0)
    }

    #[test]
    fn formulas_mean_what_a_mathematician_means() {
        for (text, expected) in [
            ("-2^2", -4.0),
            ("2^3^2", 512.0),
            ("2**3**2", 512.0),
            ("2^-1", 0.5),
            ("3*T^(-1/2)", 0.03),
            ("8/4/2", 1.0),
            ("8 - 4 - 2", 2.0),
            ("1 + 2*3", 7.0),
            ("min(3, K, 2) + max(1, sqrt(K))", 4.0),
            ("ln(1) + 1e-1*1_0 + .5", 1.5),
            ("2/sqrt(t)", 0.5),
            ("floor(2.5) * ceil(2.5)", 6.0),
        ] {
            assert_eq!(value(text), expected, "{text}");
        }
        assert!(value("min(1, sqrt(-1))").is_nan());
    }

    /// With `x` known, and with it free.
    fn both_ways(text: &str, x: u64) -> [u64; 2] {
        let known = Formula::parse(text, &[("x", x as f64)], None).unwrap().at(0.0);
        [known, Formula::parse(text, &[], Some("x")).unwrap().at(x as f64)].map(|y| y as u64)
    }

    #[test]
    fn floor_and_ceil_are_exact_at_and_beside_whole_values() {
        let check = |inner: &str, x: u64, whole: u64| {
            let (floor, ceil) = (format!("floor({inner})"), format!("ceil({inner})"));
            for (text, x, expected) in [
                (&floor, x - 1, whole - 1),
                (&floor, x, whole),
                (&ceil, x, whole),
                (&ceil, x + 1, whole + 1),
            ] {
                assert_eq!(both_ways(text, x), [expected; 2], "{text} at {x}");
            }
        };
        (1..=12).for_each(|n| check("log10(x)", 10u64.pow(n), n.into()));
        (1..=39).for_each(|n| check("log2(x)", 1 << n, n));
        (1..=25).for_each(|n| check("ln(x)/ln(3)", 3u64.pow(n), n.into()));
        for n in (2..=10_000).step_by(3).chain([10, 100, 1000, 10_000]) {
            check("x^(1/3)", n * n * n, n);
            check("x^(2/3)", n * n * n, n * n);
            check("exp(ln(x)/2)", n * n, n);
            check("0.07*x", 100 * n, 7 * n);
            check("x/1000^(1/3)", 10 * n, n);
        }
        for (text, expected) in [
            ("floor(1e6*(1.001 - 1))", 1000.0),
            ("ceil(0.1 + 0.2 - 0.3)", 0.0),
            ("floor(3 - 1e-14)", 2.0),
            ("ceil(sqrt(0.1 + 0.2 - 0.3))", 0.0),
            ("floor(10^12 + 0.99)", 1e12),
            ("floor(sqrt(10^14 - 1))", 9_999_999.0),
            ("floor((10^14 - 1)/100)", 999_999_999_999.0),
            ("ceil(1.000000000000001)", 2.0),
            ("floor(-log10(1000))", -3.0),
        ] {
            assert_eq!(value(text), expected, "{text}");
        }
    }

    #[test]
    fn mistakes_are_located() {
        let deep = "(".repeat(100);
        for (text, at) in [("2T", 1), ("1+", 2), ("k", 0), ("1+f(2)", 2), ("(1", 2), (&deep, 64)] {
            assert_eq!(Formula::parse(text, &[], None).unwrap_err().place.start, at, "{text}");
        }
    }
}
