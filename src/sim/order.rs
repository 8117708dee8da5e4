//! What an engine returns: classes of equivalent states, and the order between the classes.

use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::Plan;
use super::bits::Row;
use super::game::Game;
use super::rows::Rows;
use super::table::Table;
use crate::model::{ClassId, Graph, StateId, Step};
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
    Whole(Table),
    OnDemand(Box<OnDemand>),
}

/// An order whose pairs are decided when they are asked for.
#[derive(Debug)]
struct OnDemand {
    /// The steps of each class, without the dominated ones. Class i is state i.
    pruned: Graph,
    labels: Partition,
    /// A game on `pruned`, set up by the first question.
    game: OnceLock<Mutex<Game>>,
}

impl OnDemand {
    fn game(&self) -> MutexGuard<'_, Game> {
        let game = self.game.get_or_init(|| {
            let rows = Rows::new(&self.pruned, &self.labels);
            Mutex::new(Game::new(&self.pruned, &self.labels, rows, Plan::DEFAULT))
        });
        game.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Order {
    /// The order in which each class is below itself only.
    pub(crate) fn discrete(classes: Partition) -> Order {
        Order { classes, pairs: Pairs::Discrete }
    }

    /// `fill(c, row)` appends the classes above `c` to `row`, in any order and with or without `c`.
    pub(crate) fn from_rows(
        classes: Partition,
        fill: impl FnMut(ClassId, &mut Vec<ClassId>),
    ) -> Order {
        let table = Table::from_lists(classes.class_count(), fill);
        Order::whole(classes, table)
    }

    pub(super) fn whole(classes: Partition, table: Table) -> Order {
        Order { classes, pairs: Pairs::Whole(table) }
    }

    /// The simulation order of `pruned`, which has one state per class and no dominated step.
    pub(super) fn on_demand(classes: Partition, pruned: Graph, labels: Partition) -> Order {
        let pairs = Pairs::OnDemand(Box::new(OnDemand { pruned, labels, game: OnceLock::new() }));
        Order { classes, pairs }
    }

    /// Whether `upper` simulates `lower`. Unless the whole order was asked for, this may search.
    #[inline]
    pub(crate) fn class_le(&self, lower: ClassId, upper: ClassId) -> bool {
        lower == upper
            || match &self.pairs {
                Pairs::Discrete => false,
                Pairs::Whole(table) => table.le(lower, upper),
                Pairs::OnDemand(order) => order.game().le(StateId(lower.0), StateId(upper.0)),
            }
    }

    /// The classes strictly above `class`, in no particular order, if the whole order was asked
    /// for. Otherwise these are only the likely ones: some may be wrong and some missing.
    pub(crate) fn above(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let row = match &self.pairs {
            Pairs::Discrete => None,
            Pairs::Whole(table) => Some(table.row(class).clone()),
            Pairs::OnDemand(order) => Some(order.game().rows.row(StateId(class.0)).clone()),
        };
        let class_at = |position| match &self.pairs {
            Pairs::Discrete => None,
            Pairs::Whole(table) => table.class_at(position),
            Pairs::OnDemand(order) => Some(ClassId(order.game().rows.state_at(position).0)),
        };
        row.into_iter()
            .flat_map(Row::into_positions)
            .filter_map(class_at)
            .filter(move |&upper| upper != class)
    }

    /// The classes of `states` that are not strictly below another of them, sorted and distinct.
    pub(crate) fn maximal(&self, states: &[StateId]) -> Vec<ClassId> {
        let mut rivals: Vec<ClassId> =
            states.iter().map(|&state| self.classes.class_of(state)).collect();
        rivals.sort_unstable();
        rivals.dedup();
        match &self.pairs {
            Pairs::Whole(table) => table.keep_maximal(&mut rivals, &mut table.marks()),
            Pairs::OnDemand(order) if rivals.len() > 1 => {
                let mut states = rivals.iter().map(|class| StateId(class.0)).collect();
                order.game().keep_maximal(&mut states);
                rivals = states.iter().map(|state| ClassId(state.0)).collect();
                rivals.sort_unstable();
            }
            _ => {}
        }
        rivals
    }

    /// A graph with one state per class, which has the steps of `graph` that are not dominated.
    pub(crate) fn pruned<'a>(&'a self, graph: &'a Graph) -> Cow<'a, Graph> {
        let table = match &self.pairs {
            Pairs::Discrete => return self.classes.collapse(graph),
            Pairs::OnDemand(order) => return Cow::Borrowed(&order.pruned),
            Pairs::Whole(table) => table,
        };
        let leaders = self.classes.leaders();
        let room = leaders.iter().map(|&leader| graph.steps(leader).len()).sum();
        let mut pruned = Graph::with_capacity(leaders.len(), room);
        let (mut marks, mut rivals, mut steps) = (table.marks(), Vec::new(), Vec::new());
        for &leader in leaders {
            for branch in graph.branches(leader) {
                rivals.extend(branch.iter().map(|step| self.classes.class_of(step.target)));
                if rivals.len() > 1 {
                    table.keep_maximal(&mut rivals, &mut marks);
                }
                steps.extend(
                    rivals.drain(..).map(|class| Step { target: StateId(class.0), ..branch[0] }),
                );
            }
            pruned.push_state(steps.drain(..));
        }
        Cow::Owned(pruned)
    }
}
