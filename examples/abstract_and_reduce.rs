//! Reads a transition system, strips the data from its actions, hides all but some, and reduces it.
//!
//!     cargo run --example abstract_and_reduce -- examples/vending.aut coin,tea

use std::error::Error;
use std::{env, io};

use simq::{Format, ReadOptions, Relation, WriteOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args().skip(1);
    let path = arguments.next().ok_or("usage: abstract_and_reduce MODEL [VISIBLE...]")?;
    let input = simq::read_file(path, &ReadOptions::default())?;
    let (mut model, mut warnings) = (input.model, input.diagnostics);

    let inventory = model.inventory();
    for tally in &inventory.action_names {
        eprintln!("{}: {} transitions", String::from_utf8_lossy(tally.name), tally.count);
    }
    if inventory.actions.iter().any(|action| action.name.contains(&b'(')) {
        warnings.extend(model.rename([(r"(\w+)\(.*", "$1")])?);
    }
    warnings.extend(model.keep(arguments)?);
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));

    let reduced = simq::reduce(&model, Relation::WeakSim)?.model;
    eprintln!("{} states became {}", model.state_count(), reduced.state_count());
    simq::write(&reduced, Format::Aut, io::stdout(), &WriteOptions::default())?;
    Ok(())
}
