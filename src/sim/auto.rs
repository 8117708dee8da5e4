//! The default engine: bisimulation, then sparse rows, then a search for what they leave open.

use super::game::{Game, Outcome};
use super::rows::Rows;
use super::{Need, Order, Plan};
use crate::bisim::bisimulation;
use crate::model::Graph;
use crate::partition::Partition;

pub(super) fn simulation(input: &Graph, labels: &Partition, need: Need, plan: Plan) -> Order {
    let bisimilar = bisimulation(input, labels);
    let (graph, labels) = (bisimilar.collapse(input), bisimilar.project(labels));
    // Without a choice between targets nothing is dominated, and equivalent means bisimilar.
    if need == Need::Classes && graph.is_deterministic() {
        return Order::on_demand(bisimilar, graph.into_owned(), labels);
    }

    let _phase = tracing::info_span!("simulation").entered();
    let (states, size) = (graph.state_count(), graph.state_count() + graph.transition_count());
    let limit = |rows: &Rows| match need {
        Need::Whole => usize::MAX,
        Need::Classes => (plan.head_start + plan.bonus.saturating_mul(rows.settled()) / states)
            .saturating_mul(size),
    };
    let mut rows = Rows::new(&graph, &labels);
    while !rows.is_done() && rows.work() < limit(&rows) {
        rows.refine(limit(&rows));
    }
    if !rows.is_done() {
        let game = Game::new(&graph, &labels, rows, plan);
        drop(graph);
        rows = match game.prune(&labels) {
            Outcome::Rows(rows) => *rows,
            Outcome::Pruned(pruned) => {
                // Equivalent states have equivalent maximal targets, so now they are bisimilar.
                let merged = bisimulation(&pruned, &labels);
                let (pruned, labels) =
                    (merged.collapse(&pruned).into_owned(), merged.project(&labels));
                return Order::on_demand(bisimilar.join(&merged), pruned, labels);
            }
        };
    }
    let (classes, table) = rows.finish();
    Order::whole(bisimilar.join(&classes), table)
}
