//! Where a search begins and what is left of it: it may come from the shelf or from a checkpoint, and go to either.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::rounds::{Course, Rounds};
use super::{ADDS_UP, CYCLE, Conclusion, Effort, Explorer, TOO_WIDE};
use crate::drift::Dealer;
use crate::options::Semantics;
use crate::search::{Context, Cue, Halt, Pass, Precision, Ride, ShardedSearch, Statistics, Tally};
use crate::semantics::{Error, Focus, Problem, Scale};

/// Why a search that has run its course may have no conclusion.
const DEAD_ENDS: [&str; 3] = [ADDS_UP, TOO_WIDE, CYCLE];

/// A search that is paused on the hosts.
pub struct Shelved {
    pub number: u64,
    pub scale: Scale,
    /// What tells its problem from the others of one query.
    of: (Focus, i64),
    begun: Begun,
}

struct Begun {
    search: ShardedSearch,
    course: Course,
    riders: Arc<[(usize, Problem)]>,
    /// The successors that are in the statistics already.
    recorded: u64,
}

/// What a checkpoint has of an unfinished search, beside its states.
#[derive(Serialize, Deserialize)]
struct Unfinished<C> {
    course: C,
    tally: Tally,
    riders: Vec<usize>,
    searched: Duration,
}

/// What it has of one that has ended.
#[derive(Serialize, Deserialize)]
struct Ended {
    /// Or else a position in [`DEAD_ENDS`].
    conclusion: Result<Conclusion, usize>,
    rides: Vec<(usize, Ride)>,
    statistics: Statistics,
}

impl Shelved {
    pub fn horizon(&self) -> i64 {
        self.of.1
    }

    pub fn is_of(&self, problem: &Problem) -> bool {
        self.of.0 == problem.focus && self.of.1 == problem.horizon
    }
}

/// Goes on with the search that the `explorer` has shelved, or else with that of a checkpoint, if there is one.
pub fn search_in_rounds(
    context: &mut Context,
    problem: &Problem,
    precision: Precision,
    scale: Scale,
    explorer: &mut Explorer,
) -> Result<Conclusion, Halt> {
    let mut reduced =
        problem.focused(Focus { reduces: explorer.may_reduce && context.reduces(), ..problem.focus.clone() });
    let (semantics, is_trial) = (explorer.semantics, explorer.effort == Effort::Trial);
    // All that a worker is told of a search but its riders, and what steers it.
    let key = &format!(
        "{:?}",
        (
            (&reduced.focus, &reduced.loosening, reduced.horizon, reduced.integration()),
            (scale, precision, context.options.order, context.options.stable_zones, semantics, is_trial)
        )
    );
    let Begun { search, course, riders, recorded } = match explorer.shelved.take() {
        Some(Shelved { number, begun, .. }) => {
            context.unshelve(number);
            begun
        }
        None => {
            match context.checkpoints.as_mut().and_then(|checkpoints| checkpoints.conclusion::<Ended>(key)) {
                Some(ended) => return ended.tell(context, semantics, 0),
                None => begin(context, key, &mut reduced, (precision, scale), semantics)?,
            }
        }
    };
    reduced.riders = riders.clone();
    let dealer = Dealer::new(search.counts.len());
    let mut rounds = Rounds { context, problem: &reduced, scale, key, dealer, search, course };
    let (result, mut number) = (rounds.run(is_trial), None);
    if matches!(result, Err(Halt::TurnIsOver)) && explorer.may_shelve {
        rounds.context.cluster.cue(Cue::MakeRoom)?;
        number = rounds.shelve()?;
    } else if matches!(result, Err(Halt::TurnIsOver)) {
        rounds.pause()?;
    }
    let mut statistics = rounds.statistics();
    let halt = match rounds.end(result, &statistics) {
        Ok(ended) => {
            context.checkpoints.iter_mut().for_each(|checkpoints| checkpoints.conclude(key, &ended));
            context.take_checkpoint()?;
            return ended.tell(context, semantics, recorded);
        }
        Err(halt) => halt,
    };
    let begun =
        Begun { search: rounds.search, course: rounds.course, riders, recorded: statistics.generated_states };
    explorer.shelved =
        number.map(|number| Shelved { number, scale, of: (problem.focus.clone(), problem.horizon), begun });
    statistics.generated_states = statistics.generated_states.saturating_sub(recorded);
    context.record(statistics);
    if matches!(halt, Halt::Unknown(_)) && !context.monitor.is_over() {
        // Memory is short, and another search may follow.
        context.cluster.cue(Cue::End)?;
    }
    Err(halt)
}

/// Starts the hosts, from the newest checkpoint of this search that can be read, or else afresh.
fn begin(
    context: &mut Context,
    key: &str,
    problem: &mut Problem,
    (precision, scale): (Precision, Scale),
    semantics: Semantics,
) -> Result<Begun, Halt> {
    while let Some((saved, parts)) =
        context.checkpoints.as_ref().and_then(|checkpoints| checkpoints.unfinished(key))
    {
        let (Unfinished::<Course> { course, tally, riders, searched }, began) = (saved, Instant::now());
        // Its records are by the positions of its own riders.
        let on_agenda = context.agenda.as_ref().and_then(|agenda| agenda.riders_at(&riders));
        let Some(riders) = on_agenda.or(riders.is_empty().then(Arc::default)) else { break };
        problem.riders = riders.clone();
        let mut search = ShardedSearch::start(context, problem, precision, scale)?;
        let restored = search.restore(context, tally, &parts, course.width_limit);
        if matches!(restored, Err(Halt::Unknown(_))) {
            context.cluster.cue(Cue::End)?;
            if parts.len() > search.counts.len()
                && context.checkpoints.as_mut().is_some_and(|kept| kept.waits_for_more_hosts())
            {
                return Err(Error::Cluster("the checkpoint needs more hosts".to_owned()).into());
            }
        }
        let (restored, Some(checkpoints)) = (restored?, context.checkpoints.as_mut()) else { break };
        let Err(error) = restored else {
            checkpoints.note_resumption(search.total().stored, began.elapsed());
            context.monitor.resume_search(searched);
            return Ok(Begun { search, course, riders, recorded: 0 });
        };
        checkpoints.reject(key, &error);
    }
    let agenda = context.agenda.as_ref().filter(|_| context.cluster.is_current());
    problem.riders = agenda.map(|agenda| agenda.riders(problem, semantics)).unwrap_or_default();
    let search = ShardedSearch::start(context, problem, precision, scale)?;
    Ok(Begun { search, course: Course::new(problem, scale), riders: problem.riders.clone(), recorded: 0 })
}

impl Rounds<'_, '_> {
    /// Takes one if it is due. The search is then paused.
    pub fn take_checkpoint(&mut self) -> Result<(), Halt> {
        if self.can_be_saved()
            && self.context.is_checkpoint_due()
            && let Some(number) = self.shelve()?
        {
            // One that has found something is about to end, and its conclusion makes a better checkpoint.
            let taken = if self.search.has_found { Ok(()) } else { self.context.take_checkpoint() };
            self.context.unshelve(number);
            taken?;
        }
        Ok(())
    }

    fn can_be_saved(&self) -> bool {
        self.context.checkpoints.is_some() && self.search.has_seeds() && self.course.pass == Pass::Search
    }

    fn pause(&mut self) -> Result<(), Halt> {
        Ok(self.search.resume(self.context.cluster, Vec::new(), self.course.width_limit, 0)?)
    }

    /// Puts the search on the cluster's shelf, where the next checkpoint finds it.
    fn shelve(&mut self) -> Result<Option<u64>, Halt> {
        self.pause()?;
        if self.can_be_saved() {
            self.search.come_to_rest(self.context)?;
        }
        let (can_be_saved, number) =
            (self.can_be_saved() && !self.search.has_found, self.context.cluster.shelve());
        if let (true, Some(number), Some(checkpoints)) = (can_be_saved, number, &mut self.context.checkpoints)
        {
            let (tally, riders) = (self.search.tally.clone(), self.problem.riders().collect());
            let searched = self.context.monitor.searched();
            checkpoints.wrapped_line(self.search.tally.standing.wrapped_line);
            checkpoints.shelve(
                number,
                self.key,
                &Unfinished { course: &self.course, tally, riders, searched },
            );
        }
        Ok(number)
    }

    /// What is left of it, if this `result` is its end.
    fn end(&mut self, result: Result<Conclusion, Halt>, statistics: &Statistics) -> Result<Ended, Halt> {
        let (conclusion, rides) = match result {
            Ok(conclusion) => {
                let rides = self.rides(statistics, matches!(conclusion, Conclusion::Complete(_)))?;
                (Ok(conclusion), rides)
            }
            Err(halt @ Halt::Stuck(reason)) => {
                (Err(DEAD_ENDS.iter().position(|&known| known == reason).ok_or(halt)?), Vec::new())
            }
            Err(halt) => return Err(halt),
        };
        Ok(Ended { conclusion, rides, statistics: statistics.clone() })
    }
}

impl Ended {
    /// Tells the agenda of its rides, and the statistics of all but so many successors as are `recorded`.
    fn tell(
        mut self,
        context: &mut Context,
        semantics: Semantics,
        recorded: u64,
    ) -> Result<Conclusion, Halt> {
        if let Some(agenda) = &mut context.agenda {
            self.rides.into_iter().for_each(|(position, ride)| agenda.note(position, semantics, ride));
        }
        self.statistics.generated_states = self.statistics.generated_states.saturating_sub(recorded);
        context.record(self.statistics);
        self.conclusion.map_err(|position| Halt::Stuck(DEAD_ENDS.get(position).unwrap_or(&TOO_WIDE)))
    }
}
