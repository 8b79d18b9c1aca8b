//! Which games the solver accepts.

use super::SmallGame;
use crate::error::Error;
use crate::game::Feedback;

pub(super) const MOST_ARMS: usize = 10;

/// The most rounds for 2, 3, ... arms, set so that every game takes seconds at most.
type Reach = [u8; MOST_ARMS - 1];

const BANDIT: Reach = [6, 4, 4, 3, 3, 2, 2, 2, 1];
/// A restricted set of costs may have no symmetry to shrink the linear programs.
const BANDIT_RESTRICTED: Reach = [6, 4, 3, 2, 2, 2, 1, 1, 1];
const FULL: Reach = [200, 40, 14, 6, 4, 3, 2, 2, 1];

impl SmallGame {
    /// Refuses, at once, a game that is malformed or too large to solve.
    pub(crate) fn check_size(&self) -> Result<(), Error> {
        let refuse = |why: &str| Err(Error::new(crate::ErrorKind::Input, why));
        if self.arms < 2 || self.rounds == 0 {
            return refuse("a game needs at least 2 arms and 1 round");
        }
        let (reach, kind) = match (self.feedback, &self.costs) {
            (Feedback::Bandit, None) => (BANDIT, "bandit feedback"),
            (Feedback::Bandit, _) => (BANDIT_RESTRICTED, "bandit feedback and restricted costs"),
            (Feedback::Full, _) => (FULL, "full feedback"),
        };
        let Self { arms, rounds, .. } = *self;
        if reach.get(arms - 2).is_none_or(|&most| rounds > most.into()) {
            let limits = format!("with {kind} the limits are {}", describe(reach));
            return refuse(&format!(
                "K={arms}, T={rounds} is too large to solve exactly; {limits}"
            ));
        }
        match self.costs.as_deref() {
            Some([]) => refuse("the casino needs at least one cost vector"),
            Some(allowed) if allowed.iter().any(|costs| costs >> self.arms != 0) => {
                refuse("a cost vector has more entries than the game has arms")
            }
            _ => Ok(()),
        }
    }
}

/// For example, "T=6 for K=2, T=4 for K=3 to 4".
fn describe(reach: Reach) -> String {
    let mut first = 2;
    let runs = reach.chunk_by(u8::eq).map(|run| {
        let arms = match run.len() {
            1 => first.to_string(),
            length => format!("{first} to {}", first + length - 1),
        };
        first += run.len();
        format!("T={} for K={arms}", run[0])
    });
    runs.collect::<Vec<_>>().join(", ")
}
