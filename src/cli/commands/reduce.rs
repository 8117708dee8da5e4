//! `simq reduce`, on one file.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use simq::{
    AutDialect, Input, Method, Model, ReadOptions, ReduceOptions, Reduction, Relation, StateId,
    Verdict,
};

use super::stats::Stats;
use super::{batch, method};
use crate::args::Reduce;
use crate::input::{Part, Source};
use crate::output::{self, Output};
use crate::status::Status;
use crate::system::memory;
use crate::{names, report};

pub fn run(args: &Reduce) -> Result<Status> {
    if let Some(relation) = args.solving.relation {
        options(args, relation.into()).validate()?;
        if args.map.is_some() {
            relation.require_states("--map")?;
        }
    }
    let reading = args.reading.options()?;
    if let Some(folder) = &args.out_dir {
        return batch::run(args, folder, |source, to| {
            reduce_file(args, &reading, source, Some(to))
        });
    }
    if args.stats.is_some() && args.inputs.len() == 2 {
        let mut words = args.inputs.iter().filter_map(|input| input.to_str());
        if let Some(style) = words.find(|word| ["json", "text"].contains(word)) {
            bail!("{style} is taken for a second input; write --stats={style}");
        }
    }
    ensure!(
        args.inputs.len() <= 1,
        "several inputs need --out-dir DIR; to name the output of one, use -o OUT"
    );
    let source = Source::new(args.inputs.first().map(|path| path.as_path()));
    reduce_file(args, &reading, source, args.output.as_deref())?;
    Ok(Status::Yes)
}

fn reduce_file(
    args: &Reduce,
    reading: &ReadOptions,
    source: Source<'_>,
    target: Option<&Path>,
) -> Result<()> {
    let mut start = Instant::now();
    memory::blame(source.printable());
    let mut output = Output::open(target)?;
    let mut map = Output::open_extra(args.map.as_deref(), &[source])?;
    let mut proof = Output::open_extra(args.certificate.as_deref(), &[source])?;
    Output::ensure_distinct(&[
        ("the model", Some(&output)),
        ("the map", map.as_ref()),
        ("the certificate", proof.as_ref()),
    ])?;
    output.warn_of_input(source, args.out_dir.is_none())?;
    if let Some(proof) = proof.as_ref().filter(|_| output.is(source)) {
        let warning = "the result replaces the input, which leaves nothing to verify it against; give -o another name, or use --check";
        report::warn(proof, [warning])?;
    }
    map.iter().try_for_each(|map| map.warn_of_suffix("lines with tabs", &["tsv"]))?;
    proof.iter().try_for_each(|proof| proof.warn_of_suffix("a certificate", &[]))?;
    // In a batch the suffix is the input's, and no choice of the user's.
    let format =
        if args.out_dir.is_some() { args.writing.to } else { output.format(&args.writing)? };

    // A stream's results are counted as they are written, and a single one once it is in its place.
    let mut single = None;
    for item in source.read_each(reading)? {
        let (part, input) = item?;
        ensure!(
            part.number.is_none() || (map.is_none() && proof.is_none()),
            "{source} is a stream of several automata, and --map and --certificate serve only one; \
             --check verifies each"
        );
        let format = format.unwrap_or(input.format);
        args.writing.ensure_fits(format).with_context(|| source.to_string())?;
        let (relation, mut reduction) = reduce_model(args, part, &input)?;
        output.turn_to(part);
        let first = output.write_model(&reduction.model, format, &args.writing)?.first_state_number;
        if let Some(map) = &mut map {
            map.write(|sink| Ok(write_map(sink, &input.model, &reduction.map, first)?))?;
        }
        if let Some(proof) = &mut proof {
            let certificate = reduction.certificate.as_mut().context("no certificate was made")?;
            if let Some(dialect) = args.writing.aut_dialect {
                certificate.rename_output_internal(if dialect == AutDialect::Cadp {
                    b"i"
                } else {
                    b"tau"
                });
            }
            proof.write(|sink| certificate.write(sink))?;
        }
        let stats = Stats { part, relation, input, reduction };
        if part.number.is_none() {
            single = Some(stats);
            break;
        }
        args.stats.iter().for_each(|&style| stats.print(style, start.elapsed()));
        start = Instant::now();
        if output.is_closed() {
            break;
        }
    }
    output::commit([output].into_iter().chain(map).chain(proof))?;
    if let (Some(stats), Some(style)) = (&single, args.stats) {
        stats.print(style, start.elapsed());
    }
    memory::abandon(single);
    Ok(())
}

fn reduce_model(args: &Reduce, part: Part<'_>, input: &Input) -> Result<(Relation, Reduction)> {
    // What can be said before the work does not wait for it.
    let relation = args.solving.relation_for(&[&input.model]);
    if !Relation::AUTOMATA.contains(&relation) {
        report::warn(part, &input.reduction_warning)?;
    }
    let early = relation.diagnostics(&[&input.model]);
    report::diagnose(part, &early)?;
    let options = options(args, args.solving.method(&[&input.model]));
    let reduction = simq::reduce_with(&input.model, options, method::on_progress)
        .map_err(|error| report::about(part, error))?;
    report::diagnose(part, reduction.diagnostics.iter().filter(|said| !early.contains(said)))?;
    if args.check {
        check(&input.model, &reduction).with_context(|| part.to_string())?;
    }

    Ok((relation, reduction))
}

fn options(args: &Reduce, method: Method) -> ReduceOptions {
    let mut options = ReduceOptions::default();
    options.method = method;
    options.keep_dominated = args.keep_dominated;
    options.keep_unreachable = args.keep_unreachable;
    options.canonical = args.canonical;
    options.certify = args.check || args.certificate.is_some();
    options
}

/// Fails unless the reduction's own certificate proves it.
fn check(input: &Model, reduction: &Reduction) -> Result<()> {
    let certificate = reduction.certificate.as_ref().context("no certificate was made")?;
    match simq::verify(input, &reduction.model, certificate)? {
        Verdict::Proved => {
            tracing::info!("proved equivalent under {}", certificate.relation_name())
        }
        Verdict::Failed(why) => {
            bail!("--check found a fault in simq, so nothing is written: {why}")
        }
    }
    Ok(())
}

/// Writes a line per input state. The output file numbers its states from `first`.
fn write_map(
    sink: &mut dyn Write,
    input: &Model,
    map: &[Option<StateId>],
    first: usize,
) -> io::Result<()> {
    let (mut line, mut digits) = (Vec::new(), itoa::Buffer::new());
    for (state, image) in input.states().zip(map) {
        line.clear();
        names::push_field(&mut line, input, state);
        line.push(b'\t');
        line.extend(image.map_or("-", |image| digits.format(first + image.index())).as_bytes());
        line.push(b'\n');
        sink.write_all(&line)?;
    }
    Ok(())
}

#[test]
fn check_refuses_a_wrong_reduction() {
    let model = |text: &str| simq::read(text.as_bytes(), &ReadOptions::default()).unwrap().model;
    let input = model("des (0,2,3)\n(0,a,1)\n(0,a,2)\n");
    let mut options = ReduceOptions::default();
    options.certify = true;
    let mut reduction = simq::reduce(&input, options).unwrap();
    check(&input, &reduction).unwrap();
    reduction.model = model("des (0,1,2)\n(0,b,1)\n");
    assert!(check(&input, &reduction).unwrap_err().to_string().contains("nothing is written"));
}
