//! Several casinos in one batch, each with a copy of the same games. A program that takes arrays
//! then meets them all in one call.

use super::layout::share;
use super::traits::{BatchView, CasinoSeat};
use crate::game::rules::UnplacedFault;

pub(super) struct SideBySide<L>(pub(super) Vec<Box<dyn CasinoSeat<L>>>);

impl<L> SideBySide<L> {
    fn each(
        &mut self,
        all: &BatchView<L>,
        values: &mut [L],
        ask: impl Fn(&mut dyn CasinoSeat<L>, &BatchView<L>, &mut [L]) -> Result<(), UnplacedFault>,
    ) -> Result<(), UnplacedFault> {
        let (pulls, width) = (all.last_pulls.len() / self.0.len(), values.len() / self.0.len());
        for (copy, (seat, values)) in self.0.iter_mut().zip(values.chunks_mut(width)).enumerate() {
            let (last_pulls, odds) =
                (share(all.last_pulls, copy, pulls), share(all.odds, copy, width));
            ask(&mut **seat, &BatchView { round: all.round, last_pulls, odds }, values)?;
        }
        Ok(())
    }
}

impl<L> CasinoSeat<L> for SideBySide<L> {
    fn costs(&mut self, view: &BatchView<L>, costs: &mut [L]) -> Result<(), UnplacedFault> {
        self.each(view, costs, |seat, view, costs| seat.costs(view, costs))
    }

    fn means(&mut self, view: &BatchView<L>, means: &mut [L]) -> Result<(), UnplacedFault> {
        self.each(view, means, |seat, view, means| seat.means(view, means))
    }
}
