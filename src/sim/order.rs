//! What an engine returns: classes of equivalent states, and the order between the classes.

use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::prelude::*;

use super::bundles::{self, Bundles};
use super::covers::Covers;
use super::esim::Esim;
use super::search::{Budget, Search};
use super::start::Start;
use super::table::Table;
use crate::error::Result;
use crate::model::{ClassId, Graph, StateId, Step};
use crate::monitor::Monitor;
use crate::parallel::grain;
use crate::partition::Partition;

/// A preorder on states, as a partition and a partial order on its classes.
#[derive(Debug)]
pub(crate) struct Order {
    pub(crate) classes: Partition,
    pairs: Pairs,
}

#[derive(Debug)]
enum Pairs {
    /// Each class is below itself only.
    Discrete,
    Whole(Table, OnceLock<Covers>),
    OnDemand(Box<OnDemand>),
}

/// An order whose pairs are decided when they are asked for.
#[derive(Debug)]
struct OnDemand {
    /// The steps of each class, without the dominated ones. Class i is state i.
    pruned: Graph,
    /// The same steps, if they came in bundles.
    bundles: Option<Bundles>,
    start: Start,
    /// A search on `pruned`, set up by the first question.
    search: OnceLock<Mutex<Search>>,
}

impl OnDemand {
    fn search(&self) -> MutexGuard<'_, Search> {
        let search = self.search.get_or_init(|| {
            let esim = Esim::new(&self.pruned, &self.start);
            Mutex::new(Search::new(&self.pruned, &self.start, esim, Budget::DEFAULT))
        });
        search.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Order {
    /// The order in which each class is below itself only.
    pub(crate) fn discrete(classes: Partition) -> Order {
        Order { classes, pairs: Pairs::Discrete }
    }

    pub(super) fn whole(classes: Partition, table: Table) -> Order {
        Order { classes, pairs: Pairs::Whole(table, OnceLock::new()) }
    }

    /// The simulation order of `pruned`, which has one state per class and no dominated step.
    pub(super) fn on_demand(classes: Partition, pruned: Graph, start: Start) -> Order {
        let order = OnDemand { pruned, bundles: None, start, search: OnceLock::new() };
        Order { classes, pairs: Pairs::OnDemand(Box::new(order)) }
    }

    /// The same for `pruned` bundles. `start` is on the states of which these are the `classes`.
    pub(super) fn of_bundles(classes: Partition, pruned: Bundles, start: &Start) -> Order {
        let (start, search) = (start.for_classes_of(&classes), OnceLock::new());
        let order = OnDemand { pruned: pruned.expand(), bundles: Some(pruned), start, search };
        Order { classes, pairs: Pairs::OnDemand(Box::new(order)) }
    }

    /// The order in which each class is below all later ones, whatever the model.
    #[cfg(test)]
    pub(crate) fn linear(classes: Partition) -> Order {
        use super::sets::{Row, chunks_of};
        let count = classes.class_count() as u32;
        let row = |class| (class..class + 1, Row::new(&chunks_of(std::iter::once(class..count))));
        Order::whole(classes, Table::new((0..count).map(row), count as usize))
    }

    /// Whether `upper` simulates `lower`. Unless the whole order was asked for, this may search.
    #[inline]
    pub(crate) fn class_le(&self, lower: ClassId, upper: ClassId) -> bool {
        lower == upper
            || match &self.pairs {
                Pairs::Discrete => false,
                Pairs::Whole(table, _) => table.lt(lower, upper),
                Pairs::OnDemand(order) => {
                    let (lower, upper) = (lower.as_state(), upper.as_state());
                    let verdict = order.search().le(&order.pruned, lower, upper, Monitor::NONE);
                    verdict.expect("only a monitor cancels")
                }
            }
    }

    /// The classes strictly above `class`, in no particular order, if the whole order was asked
    /// for. Otherwise these are only the likely ones: some may be wrong and some missing.
    pub(crate) fn above(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let (known, likely) = match &self.pairs {
            Pairs::Discrete => (None, None),
            Pairs::Whole(table, _) => (Some(table.above(class)), None),
            Pairs::OnDemand(order) => {
                let row = order.search().known.esim.row(class.as_state());
                let positions =
                    (0..row.chunks().len()).flat_map(move |at| row.chunks()[at].positions());
                (None, Some(positions.map(|at| order.search().known.esim.state_at(at).as_class())))
            }
        };
        let likely = likely.into_iter().flatten().filter(move |&upper| upper != class);
        known.into_iter().flatten().chain(likely)
    }

    /// Whether questions change what [`Order::above`] says later. If so, asking them from several
    /// threads would make that depend on timing.
    pub(crate) fn is_on_demand(&self) -> bool {
        matches!(self.pairs, Pairs::OnDemand(_))
    }

    /// The classes directly above `class`, in no particular order.
    ///
    /// # Panics
    ///
    /// If the whole order was not asked for.
    pub(crate) fn covers(&self, class: ClassId) -> Vec<ClassId> {
        match &self.pairs {
            Pairs::Discrete => Vec::new(),
            Pairs::Whole(table, covers) => {
                covers.get_or_init(|| Covers::new(table)).of(table, class)
            }
            Pairs::OnDemand(_) => unreachable!("covers need the whole order"),
        }
    }

    /// The classes of `states` that are not strictly below another of them, sorted and distinct.
    pub(crate) fn maximal(&self, states: &[StateId], monitor: Monitor<'_>) -> Result<Vec<ClassId>> {
        let mut classes = Vec::from_iter(states.iter().map(|&state| self.classes.class_of(state)));
        classes.sort_unstable();
        classes.dedup();
        let mut maximal = Vec::new();
        match &self.pairs {
            Pairs::Whole(table, _) => {
                table.append_maximal(&classes, &mut table.bitmap(), &mut maximal)
            }
            Pairs::OnDemand(order) if classes.len() > 1 => {
                let mut states = Vec::from_iter(classes.iter().map(|class| class.as_state()));
                let OnDemand { pruned, bundles, start, .. } = &**order;
                match bundles.as_ref().and_then(|own| bundles::maximal(own, pruned, start, &states))
                {
                    Some(found) => states = found,
                    None => order.search().keep_maximal(pruned, &mut states, monitor)?,
                }
                maximal.extend(states.iter().map(|state| state.as_class()));
                maximal.sort_unstable();
            }
            Pairs::Discrete | Pairs::OnDemand(_) => maximal = classes,
        }
        Ok(maximal)
    }

    /// A graph with one state per class, which has the steps of `graph` that are not dominated.
    pub(crate) fn pruned<'a>(&'a self, graph: &'a Graph) -> Cow<'a, Graph> {
        let table = match &self.pairs {
            Pairs::Discrete => return self.classes.collapse(graph),
            Pairs::OnDemand(order) => return Cow::Borrowed(&order.pruned),
            Pairs::Whole(table, _) => table,
        };
        let leaders = self.classes.leaders();
        let prune = |leaders: &[StateId]| self.undominated_steps(table, graph, leaders);
        if grain(leaders.len()).is_none() {
            return Cow::Owned(prune(leaders));
        }
        let share = leaders.len().div_ceil(rayon::current_num_threads());
        let parts: Vec<Graph> = leaders.par_chunks(share).map(prune).collect();
        let transitions = parts.iter().map(Graph::transition_count).sum();
        let mut pruned = Graph::with_capacity(leaders.len(), transitions);
        for part in parts {
            part.states().for_each(|state| pruned.push_state(part.steps(state).iter().copied()));
        }
        Cow::Owned(pruned)
    }

    /// A graph with a state for each of `states`, whose undominated steps lead to classes.
    fn undominated_steps(&self, table: &Table, graph: &Graph, states: &[StateId]) -> Graph {
        let room = states.iter().map(|&state| graph.steps(state).len()).sum();
        let mut pruned = Graph::with_capacity(states.len(), room);
        let (mut set, mut targets, mut maximal) = (table.bitmap(), Vec::new(), Vec::new());
        let mut steps = Vec::new();
        for &state in states {
            for branch in graph.branches(state) {
                if let &[step] = branch {
                    steps.push(self.classes.lift(step));
                    continue;
                }
                targets.clear();
                targets.extend(branch.iter().map(|step| self.classes.class_of(step.target)));
                table.append_maximal(&targets, &mut set, &mut maximal);
                let step = |class: ClassId| Step { target: class.as_state(), ..branch[0] };
                steps.extend(maximal.drain(..).map(step));
            }
            pruned.push_state(steps.drain(..));
        }
        pruned
    }
}
