//! The default engine: bisimulation, then sparse rows, then a search for what they leave open.

use super::game::Game;
use super::rows::Rows;
use super::{Need, Order};
use crate::bisim::bisimulation;
use crate::model::Graph;
use crate::partition::Partition;

/// How the work is shared between the rows and the search. No choice changes the result.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// The work per state and transition that the rows get before the search has a turn.
    pub(super) head_start: u64,
    /// Whether the rows get further turns.
    pub(super) rows_go_on: bool,
}

impl Plan {
    pub(super) const DEFAULT: Plan = Plan { head_start: 64, rows_go_on: true };
}

pub(super) fn simulation(input: &Graph, labels: &Partition, need: Need, plan: Plan) -> Order {
    let bisimilar = bisimulation(input, labels);
    let (graph, labels) = (bisimilar.collapse(input), bisimilar.project(labels));
    // Without a choice between targets nothing is dominated, and equivalent means bisimilar.
    if need == Need::Classes && graph.is_deterministic() {
        return Order::on_demand(bisimilar, graph, labels);
    }

    let _phase = tracing::info_span!("simulation").entered();
    let size = (graph.state_count() + graph.transition_count()) as u64;
    let mut rows = Rows::new(&graph, &labels);
    rows.refine(&graph, if need == Need::Whole { u64::MAX } else { plan.head_start * size });
    if !rows.is_done() {
        let mut game = Game::new(graph, rows, plan.head_start * size / 4, plan.rows_go_on);
        if let Some(pruned) = game.prune() {
            drop(game);
            // Equivalent states have equivalent maximal targets, so now they are bisimilar.
            let merged = bisimulation(&pruned, &labels);
            return Order::on_demand(
                bisimilar.join(&merged),
                merged.collapse(&pruned),
                merged.project(&labels),
            );
        }
        rows = game.rows;
    }
    let (classes, table) = rows.finish();
    Order::whole(bisimilar.join(&classes), table)
}
