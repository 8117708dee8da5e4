//! The preorder on demand, for models whose rows are too long to finish.
//!
//! A reduction needs the order only among *rivals*, the targets of one state and action. Where the
//! whole order is quadratic, as on a ladder, those few pairs are still cheap to decide one by one.
//! Where that search goes astray, the rows are cheap. So the two take turns with doubling budgets,
//! the search using the unfinished rows as a filter, and the total is within a constant factor of
//! the better one.

mod board;
mod measures;
mod search;

use board::Board;
use measures::Measures;
use search::{Field, Paused, Search};

use super::Plan;
use super::bits::Marks;
use super::rows::Rows;
use crate::model::{Graph, StateId, Step};
use crate::partition::Partition;

/// Answers questions about the simulation preorder of one graph.
#[derive(Debug)]
pub(super) struct Game {
    pub(super) rows: Rows,
    board: Board,
    measures: Measures,
    search: Search,
    marks: Marks,
    /// The work that each side gets in the next turn.
    turn: usize,
    plan: Plan,
}

/// Which side finished first.
pub(super) enum Outcome {
    /// The graph without its dominated steps.
    Pruned(Graph),
    Rows(Box<Rows>),
}

impl Game {
    /// A game in which the search goes first.
    pub(super) fn new(graph: &Graph, labels: &Partition, rows: Rows, plan: Plan) -> Game {
        let turn = plan.head_start * (graph.state_count() + graph.transition_count());
        let mut search = Search::default();
        search.budget = turn as i64;
        let (board, marks) = (Board::new(graph), Marks::new(graph.state_count()));
        let measures = Measures::new(graph, rows.reversed(), labels);
        Game { rows, board, measures, search, marks, turn: turn.max(1), plan }
    }

    /// Whether `upper` simulates `lower`.
    pub(super) fn le(&mut self, lower: StateId, upper: StateId) -> bool {
        loop {
            match self.try_le(lower, upper) {
                Ok(verdict) => return verdict,
                Err(Paused) => self.next_turn(),
            }
        }
    }

    /// Keeps one of each maximal class among `rivals`, which are distinct, in any order.
    pub(super) fn keep_maximal(&mut self, rivals: &mut Vec<StateId>) {
        rivals.sort_unstable_by_key(|&state| (self.measures.weight(state), state));
        let mut settled = 0;
        while self.try_keep_maximal(rivals, &mut settled).is_err() {
            self.next_turn();
        }
    }

    /// Finds all dominated steps, or finishes the rows on the way.
    pub(super) fn prune(mut self, labels: &Partition) -> Outcome {
        let (mut steps, mut rivals, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        // Successors first, so that a search mostly runs through settled states.
        for state in self.board.post_order() {
            self.board.redirected(state, &mut steps);
            kept.clear();
            self.search.budget =
                self.search.budget.saturating_add((self.plan.bonus * steps.len()) as i64);
            for branch in steps.chunk_by(|a, b| a.action == b.action) {
                rivals.extend(branch.iter().map(|step| step.target));
                if rivals.len() > 1 {
                    self.keep_maximal(&mut rivals);
                    rivals.sort_unstable();
                }
                kept.extend(rivals.drain(..).map(|target| Step { target, ..branch[0] }));
            }
            let mut rest = kept.iter().peekable();
            steps.retain(|step| rest.next_if_eq(&step).is_none());
            self.board.settle(state, &kept, &steps, labels);
            if self.rows.is_done() {
                return Outcome::Rows(Box::new(self.rows));
            }
        }
        let Game { board, .. } = { self };
        Outcome::Pruned(board.into_graph())
    }

    fn next_turn(&mut self) {
        self.turn = self.turn.saturating_mul(2);
        if self.plan.rows_go_on {
            self.rows.refine(self.rows.work().saturating_add(self.turn));
        }
        self.search.budget = i64::try_from(self.turn).unwrap_or(i64::MAX);
    }

    fn try_le(&mut self, lower: StateId, upper: StateId) -> Result<bool, Paused> {
        if self.rows.is_done() {
            return Ok(self.rows.row(lower).contains(self.rows.position(upper)));
        }
        let field = Field { board: &self.board, measures: &self.measures, rows: &self.rows };
        self.search.decide(field, lower, upper)
    }

    /// Goes through `rivals` from `settled` on, and drops each that is below one still there.
    fn try_keep_maximal(
        &mut self,
        rivals: &mut Vec<StateId>,
        settled: &mut usize,
    ) -> Result<(), Paused> {
        self.marks.clear();
        self.marks.extend(rivals.iter().map(|&state| self.rows.position(state)));
        for next in *settled..rivals.len() {
            let state = rivals[next];
            match self.is_dominated(state, rivals.get(next + 1).copied()) {
                Ok(true) => self.marks.remove(self.rows.position(state)),
                Ok(false) => {
                    rivals[*settled] = state;
                    *settled += 1;
                }
                Err(Paused) => {
                    rivals.drain(*settled..next);
                    return Err(Paused);
                }
            }
        }
        rivals.truncate(*settled);
        Ok(())
    }

    /// Whether another marked state simulates `state`. Asking about the `neighbour` first lets the
    /// rivals in a total order share one proof, where asking about the top would take one each.
    fn is_dominated(&mut self, state: StateId, neighbour: Option<StateId>) -> Result<bool, Paused> {
        if let Some(neighbour) = neighbour
            && self.try_le(state, neighbour)?
        {
            return Ok(true);
        }
        let (rows, search) = (&self.rows, &mut self.search);
        let field = Field { board: &self.board, measures: &self.measures, rows };
        if search.budget < 0 && !rows.is_done() {
            return Err(Paused);
        }
        for word in self.marks.common(rows.row(state)) {
            search.budget -= 1;
            for rival in word.positions().map(|position| rows.state_at(position)) {
                if rival != state && (rows.is_done() || search.decide(field, state, rival)?) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
