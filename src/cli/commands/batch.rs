//! `simq reduce --out-dir`: one file after another, each in a process of its own, so that each has
//! all the memory, and one that does not fit fails alone.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use simq::Format;

use super::stats;
use crate::args::Reduce;
use crate::compression::Compression;
use crate::input::Source;
use crate::output::Place;
use crate::status::Status;
use crate::system::child::{self, Ending};
use crate::{progress, report};

/// Calls `reduce` with each input and the path for its result.
pub fn run(
    args: &Reduce,
    folder: &Path,
    reduce: impl Fn(Source<'_>, &Path) -> Result<()>,
) -> Result<Status> {
    let mut targets = plan(args, folder)?;
    if !folder.is_dir() {
        fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        // A path such as `new/..` leads somewhere only now.
        targets = plan(args, folder)?;
    }
    let (mut failures, all) = (0, targets.len());
    progress::set_batch(Some((0, all)));
    for (done, (input, target)) in args.inputs.iter().zip(&targets).enumerate() {
        let source = Source::new(input.as_path());
        let fail = |error: anyhow::Error| {
            report::error(&error);
            stats::print_failure(args.stats, source, error);
            Status::Trouble
        };
        let ending = child::run(|| reduce(source, target).map_or_else(fail, |()| Status::Yes));
        failures += usize::from(!matches!(ending, Ok(Ending::Succeeded)));
        match ending {
            Ok(Ending::Succeeded | Ending::Failed) => {}
            Ok(Ending::OutOfMemory) => stats::print_failure(args.stats, source, "out of memory"),
            Ok(Ending::Killed { signal }) => {
                _ = fail(anyhow!("{source}: killed by signal {signal}"))
            }
            Err(error) => _ = fail(anyhow!("{source}: cannot start a process: {error}")),
        }
        progress::set_batch(Some((done + 1, all)));
        tracing::info!("{}/{all} files done", done + 1);
    }
    progress::set_batch(None);
    ensure!(failures == 0, "{failures} of {all} files failed");
    Ok(Status::Yes)
}

/// The path for each input's result. No result may replace another, or another file's input.
fn plan(args: &Reduce, folder: &Path) -> Result<Vec<PathBuf>> {
    let piped = |input: &PathBuf| Source::new(input.as_path()).path().is_none();
    ensure!(
        !args.inputs.is_empty() && !args.inputs.iter().any(piped),
        "--out-dir names each result after its input, so it cannot read standard input; use -o"
    );
    ensure!(
        args.inputs.len() == 1 || (args.map.is_none() && args.certificate.is_none()),
        "--map and --certificate name one file, so they cannot serve several inputs"
    );
    // In a folder that does not exist yet, only the names can collide.
    let place =
        |path: &Path| Place::of(path).unwrap_or_else(|_| Place::File(path.into())).identity();
    let readers: HashMap<_, &PathBuf> =
        args.inputs.iter().map(|input| (place(input), input)).collect();
    let mut writers = HashMap::new();
    let mut targets = Vec::new();
    for input in &args.inputs {
        let target = folder.join(output_name(input, args.writing.to));
        let (this, shown) = (input.display(), target.display());
        if let Some(other) = writers.insert(place(&target), input) {
            bail!("{} and {this} would both be written to {shown}", other.display());
        }
        if let Some(other) = readers.get(&place(&target)).filter(|&&other| other != input) {
            bail!("writing {shown} for {this} would destroy the input {}", other.display());
        }
        targets.push(target);
    }
    Ok(targets)
}

/// The input's own name, with the suffix of `format` if one is given. A compressed file stays so.
fn output_name(input: &Path, format: Option<Format>) -> PathBuf {
    let name = Path::new(input.file_name().unwrap_or_default());
    let Some(format) = format else { return name.into() };
    let (plain, compression) = Compression::split(name);
    let stem = if Format::from_path(&plain).is_some() { plain.with_extension("") } else { plain };
    let mut renamed = stem.into_os_string();
    for suffix in
        [Some(format.suffix().as_ref()), compression.and(name.extension())].iter().flatten()
    {
        renamed.push(".");
        renamed.push(suffix);
    }
    renamed.into()
}
