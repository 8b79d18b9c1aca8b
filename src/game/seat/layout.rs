//! How a batch's numbers lie in memory.
//!
//! A batch is cut into chunks of `L::WIDTH` games. Per-arm data is laid out chunk by chunk, and
//! arm by arm within a chunk. Lanes past the batch's last game are played and thrown away.

use crate::math::Lanes;

/// One chunk's pull.
#[derive(Clone, Copy)]
pub(crate) struct Pull<L> {
    pub(crate) arm: L,
    pub(crate) chance: L,
    pub(crate) cost: L,
}

/// A step of a gambler's path against V.
#[derive(Clone, Copy)]
pub(crate) struct PathStep<L> {
    pub(crate) odds: [L; 2],
    /// Of the pull that moves it on, negated where its odds are below alpha; NaN if they are
    /// invalid.
    pub(crate) chance: L,
}

/// One chunk's share of per-arm data, which is empty if the whole is.
#[inline(always)]
pub(crate) fn share<T>(all: &[T], chunk: usize, arms: usize) -> &[T] {
    all.get(chunk * arms..(chunk + 1) * arms).unwrap_or_default()
}

/// Each game's row of per-arm data in turn.
pub(crate) fn rows<L: Lanes>(lanes: &[L], games: usize) -> impl Iterator<Item = f64> {
    let width = lanes.len() / games.div_ceil(L::WIDTH);
    (0..games).flat_map(move |game| {
        share(lanes, game / L::WIDTH, width).iter().map(move |value| value.lane(game % L::WIDTH))
    })
}

/// Runs the body with `L`'s instructions. K = 2, the paper's case, gets a copy of its own in
/// which the loops over arms unroll, at the widths that play most such games.
macro_rules! vectorized {
    ($lanes:ty, $arms:ident = $count:expr, $(if $is_hot:expr,)? $body:block) => {{
        let count: usize = $count;
        if const { !<$lanes>::IS_FALLBACK $(&& $is_hot)? } && count == 2 {
            <$lanes>::vectorize(
                #[inline(always)]
                || {
                    let $arms = 2;
                    $body
                },
            )
        } else {
            <$lanes>::vectorize(
                #[inline(always)]
                || {
                    let $arms = count;
                    $body
                },
            )
        }
    }};
}
pub(crate) use vectorized;
