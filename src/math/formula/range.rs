//! The range of a formula over many rounds and arms, by interval arithmetic.

use super::Formula;
use super::operation::Op;

/// The least and the greatest value. Both are finite.
type Ends = [f64; 2];

fn hull<const N: usize>(values: [f64; N]) -> Option<Ends> {
    let ends = [f64::min, f64::max].map(|pick| values.into_iter().fold(values[0], pick));
    values.iter().all(|value| value.is_finite()).then_some(ends)
}

/// With room for the rounding error that may decide a jump.
fn widened([low, high]: Ends) -> Ends {
    [low - 1e-6 - 1e-9 * low.abs(), high + 1e-6 + 1e-9 * high.abs()]
}

impl Formula {
    /// Bounds on every value, up to rounding; `None` if one may not be a finite number.
    pub(crate) fn range(&self, rounds: Ends, arms: Ends) -> Option<Ends> {
        let part = |part: &Self| part.range(rounds, arms);
        match self {
            Self::Number(value) => hull([*value]),
            Self::Round => Some(rounds),
            Self::Arm => Some(arms),
            Self::Apply(op, a, b) => op.range(part(a)?, part(b)?),
            Self::If(test, yes, no) => match part(test)? {
                [0.0, 0.0] => part(no),
                [low, high] if low > 0.0 || high < 0.0 => part(yes),
                _ => part(yes).zip(part(no)).and_then(|([a, b], [c, d])| hull([a, b, c, d])),
            },
        }
    }
}

impl Op {
    fn range(self, a: Ends, b: Ends) -> Option<Ends> {
        // For an operation that is monotone in each argument.
        let corners = |[p, q]: Ends, [r, s]: Ends| {
            hull([(p, r), (p, s), (q, r), (q, s)].map(|(x, y)| self.apply(x, y)))
        };
        let holds_zero = |[low, high]: Ends| low <= 0.0 && high >= 0.0;
        let size = [a[0].max(-a[1]).max(0.0), a[1].max(-a[0])];
        match self {
            Self::Divide | Self::Mod if holds_zero(b) => None,
            Self::Power if holds_zero(a) && b[0] < 0.0 => None,
            // A negative number has only whole powers, and those only up to some size.
            Self::Power if a[0] < 0.0 && (b[0] != b[1] || self.apply(-1.0, b[0]).is_nan()) => None,
            Self::Power if a[0] < 0.0 && b[0] % 2.0 == 0.0 => corners(size, b),
            Self::Abs => Some(size),
            Self::Floor | Self::Ceil => {
                // Rounding error can only take a value to the whole number on its other side.
                let ([low, high], [below, above]) = (corners(a, b)?, corners(widened(a), b)?);
                Some(if self == Self::Floor { [low, above] } else { [below, high] })
            }
            Self::Sin | Self::Cos => {
                // Its slope is at most 1.
                let [low, high] = corners(a, b)?;
                let reach = (a[1] - a[0]) / 2.0 + 1e-15 * size[1];
                Some([(low - reach).max(-1.0), (high + reach).min(1.0)])
            }
            Self::Mod => match widened(Self::Divide.range(a, b)?).map(f64::floor) {
                [low, high] if low == high => {
                    Self::Subtract.range(a, Self::Multiply.range(b, [low; 2])?)
                }
                _ => hull([0.0, b[0], b[1]]),
            },
            Self::Less | Self::AtMost | Self::Equal | Self::Unequal => {
                let [low, high] = widened(a);
                if high < b[0] || b[1] < low { corners(a, b) } else { Some([0.0, 1.0]) }
            }
            _ => corners(a, b),
        }
    }
}
