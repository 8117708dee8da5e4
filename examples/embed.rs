//! Reduces a state space that the program generates itself, with a progress line and a deadline.
//!
//! `cargo run --release --example embed -- 500` explores a buffer with 500 places that may lose
//! what is put in, and prints the transitions that are left.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use simq::{ModelBuilder, Progress, Relation};

const ACTIONS: [&str; 2] = ["put", "get"];
const PUT: u32 = 0;
const GET: u32 = 1;

fn main() -> Result<(), Box<dyn Error>> {
    let places: usize = std::env::args().nth(1).map_or(Ok(3), |text| text.parse())?;

    // State `i` holds `i` items. Neither states nor actions need names.
    let mut builder = ModelBuilder::new();
    let states = Vec::from_iter((0..=places).map(|_| builder.add_state()));
    builder.add_initial(states[0]);
    for (items, &state) in states.iter().enumerate() {
        builder.add_numbered_transition(state, PUT, state);
        if let Some(&fuller) = states.get(items + 1) {
            builder.add_numbered_transition(state, PUT, fuller);
            builder.add_numbered_transition(fuller, GET, state);
        }
    }
    let model = builder.build()?;

    let deadline = Instant::now() + Duration::from_secs(10);
    let reduction = simq::reduce_with(&model, Relation::Sim, |progress: Progress| {
        eprintln!("{:?}: {} of {} states", progress.phase, progress.done, progress.total);
        if Instant::now() < deadline { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;

    // Keeping an item simulates losing it, so only the full buffer still loses one.
    let small = reduction.model;
    println!("{} of {} transitions are left", small.transition_count(), model.transition_count());
    for source in small.states() {
        for (action, target) in small.steps(source) {
            let number = small.action_number(action).ok_or("an action is no number")?;
            println!("{} -{}-> {}", source.index(), ACTIONS[number as usize], target.index());
        }
    }
    Ok(())
}
