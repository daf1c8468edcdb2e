//! A trace as some of its processes see it.

use driftzone_model::{EdgeId, Network};

use crate::semantics::{Ending, Error, Move, Stepper, Trace, Transitions};

impl Trace {
    /// This run of `whole` as one of `part`, which numbers cells alike and has the edges that `kept` gives.
    /// The result is replayed there.
    pub(crate) fn project(
        &self,
        whole: &Network,
        part: &Network,
        kept: impl Fn(EdgeId) -> Option<EdgeId>,
    ) -> Result<Self, Error> {
        let (mut stepper, mut transitions) = (Stepper::new(part), Transitions::default());
        let cells = self.start.iter().zip(&part.memory.state);
        let start = cells
            .map(|(&value, cell)| if cell.range.contains(value) { value } else { cell.initial })
            .collect();
        let (mut projection, mut delay) = (Self { start, moves: Vec::new(), ..self.clone() }, 0);
        for (index, (pair, next)) in self.unfold(whole)?.windows(2).zip(&self.moves).enumerate() {
            if self.ending == Ending::Loops(index) {
                projection.ending = Ending::Loops(projection.moves.len());
            }
            delay += next.delay;
            let edges: Vec<_> = pair[1].edges.iter().filter_map(|&edge| kept(edge)).collect();
            let choice = match next.choice {
                None => None,
                Some(_) if edges.is_empty() => continue,
                Some(_) => {
                    stepper.enumerate(&pair[0].state, &mut transitions)?;
                    Some(
                        transitions
                            .iter()
                            .position(|theirs| theirs == edges)
                            .ok_or_else(Error::broken_trail)? as u32,
                    )
                }
            };
            projection.moves.push(Move { delay: std::mem::take(&mut delay), choice });
        }
        projection.unfold(part).map(|_| projection)
    }
}
