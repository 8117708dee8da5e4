//! `simq verify`.

use std::io::Write;

use anyhow::Result;
use simq::{Certificate, Input, ReadOptions, Relation, Verdict};

use crate::args::Verify;
use crate::input::Source;
use crate::status::Status;
use crate::system::memory;
use crate::{output, report, together};

pub fn run(args: &Verify) -> Result<Status> {
    args.relation.iter().try_for_each(|relation| relation.require_states("a certificate"))?;
    let sources =
        [&args.input, &args.output, &args.certificate].map(|path| Source::new(path.as_path()));
    Source::prepare(&sources)?;
    let reading = args.reading.options()?;
    let certificate = sources[2].read_with(|bytes| Certificate::read(simq::decompress(bytes)?))?;
    let [Input { model: input, .. }] = together::read([sources[0]], &reading)?;
    // The output is taken as it stands: hiding or projecting it could excuse a wrong one.
    let mut as_it_stands = ReadOptions::default();
    as_it_stands.internal = reading.internal;
    let reduced = sources[1].read_silently(&as_it_stands)?.model;
    let certified = certificate.relation_name();
    let relation = args.relation.map_or(certified, |wanted| wanted.name());
    let verdict = if relation == certified {
        let doubts = Relation::from_name(relation).map(|relation| relation.diagnostics(&[&input]));
        report::diagnose(sources[0], doubts.iter().flatten())?;
        simq::verify(&input, &reduced, &certificate)
            .map_err(|error| report::about(sources[2], error))?
    } else {
        Verdict::Failed(format!("it is a certificate for {certified}"))
    };

    let [input_name, output_name, _] = sources.map(Source::printable);
    let mut claim = format!("{output_name} is equivalent to {input_name} under {relation}");
    if let Some(spelling) = certificate.output_internal() {
        claim += &format!(", with \"{}\" as its internal action", report::printable(spelling));
    }
    let (status, answer) = match verdict {
        Verdict::Proved => (Status::Yes, format!("yes: {claim}")),
        Verdict::Failed(why) => {
            let why = report::printable(why.as_bytes());
            (Status::No, format!("no: the certificate does not prove that {claim}\n{why}"))
        }
    };
    output::print(|sink| writeln!(sink, "{answer}"))?;
    memory::abandon((input, reduced, certificate));
    Ok(status)
}
