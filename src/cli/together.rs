//! Reading the models on which a verdict will rest, so that a slip in a flag cannot turn no into yes.

use anyhow::Result;
use simq::{Input, ReadOptions};

use crate::input::Source;
use crate::report;

/// Reads and abstracts the models, and prints their warnings. A name that one of them has is no
/// cause for a warning, and one to observe that none has is an error.
pub fn read<const N: usize>(sources: [Source<'_>; N], options: &ReadOptions) -> Result<[Input; N]> {
    let mut options = options.clone();
    options.defer_abstraction = true;
    let inputs = sources.iter().map(|source| source.read(&options)).collect::<Result<Vec<_>>>()?;
    let mut inputs: [Input; N] = inputs.try_into().expect("there is an input for each source");
    let printed = inputs.each_ref().map(|input| input.warnings.len());

    let all = sources.map(|source| source.to_string()).join(" and ");
    let shared = simq::abstract_together(&mut inputs, &options)
        .map_err(|error| report::about(&all, error))?;
    report::diagnose(all, &shared)?;
    for ((source, input), printed) in sources.iter().zip(&inputs).zip(printed) {
        report::warn(source, &input.warnings[printed..])?;
    }
    Ok(inputs)
}
