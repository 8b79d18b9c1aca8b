//! Mistakes that point into a league's text.

use std::ops::Range;

pub(super) type Span = Range<usize>;

/// A mistake at a place in the text.
pub(super) type Problem = crate::error::Problem<Span>;

pub(super) fn problem<T>(
    span: &Span,
    cause: impl Into<String>,
    fix: impl Into<String>,
) -> Result<T, Problem> {
    Err(Problem { place: span.clone(), cause: cause.into(), fix: fix.into() })
}
