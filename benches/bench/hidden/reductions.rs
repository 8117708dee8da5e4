//! Reduces the corpus and the jobs under the bisimulations with silent steps, beside `ltsconvert`.
//!
//! Both tools get one `.aut` file, in which `tau` is the action of the silent steps and of no others.

use std::path::Path;

use anyhow::Result;
use simq::{Format, Model, ModelBuilder, StateId};

use crate::jobs::{self, Job};
use crate::report::Report;
use crate::targets::Bound::{Above, AtLeast, AtMost};
use crate::targets::{Ratio, all, judge};
use crate::trial::{self, Row, Trial};
use crate::{Only, Setup, corpus};

const BRANCHING: &str = "branching-bisim";
const DIVERGENT: &str = "dpbranching-bisim";
const WEAK: &str = "weak-bisim";

/// The job that has a target of its own.
const HEADLINE: &str = "dining_10.eat";

fn own(relation: &str) -> String {
    format!("simq -e {relation}")
}

fn peer(relation: &str) -> String {
    format!("ltsconvert -e{relation}")
}

pub fn run(setup: &Setup, report: &mut Report, data: &Path, only: &Only) -> Result<()> {
    let files = corpus::models(&[data.join("corpus")], &Only::default())?;
    let plain =
        files.into_iter().map(|file| Job { name: corpus::name(&file), file, flags: vec![] });
    let listed = jobs::listed(data)?.into_iter().map(|(job, _)| job);
    let jobs = only.pick(plain.chain(listed).collect(), |job| job.name.clone())?;
    let rows = &jobs.iter().map(|job| measure(setup, report, job)).collect::<Result<Vec<_>>>()?;

    let relations = [BRANCHING, DIVERGENT, WEAK];
    for relation in relations {
        trial::costs(report, relation, rows, &[&own(relation), &peer(relation)]);
    }
    let tools = relations.map(own);
    trial::sizes(
        report,
        "Hidden steps: states / transitions",
        rows,
        &tools.each_ref().map(|t| &t[..]),
    );

    let lead = |relation| {
        let name = format!("ltsconvert / simq, {relation}");
        Ratio::new(&name, rows, |row| row.lead(&peer(relation), &own(relation)))
    };
    let (large, is_large) = ("over 50,000 transitions", |row: &Row| row.size.transitions > 50_000);
    let mut ratios = Vec::new();
    for (relation, mean) in [(BRANCHING, 3.0), (DIVERGENT, 3.0), (WEAK, 5.0)] {
        let lead = lead(relation).mean(AtLeast(mean), "corpus and jobs", all);
        let lead = lead.mean(AtLeast(mean), large, is_large);
        ratios.push(if relation == WEAK { lead } else { lead.each(Above(1.0), large, is_large) });
    }
    let seconds = Ratio::new("seconds, weak-bisim", rows, |row| Some(row.own(&own(WEAK))?.wall));
    ratios.push(seconds.each(AtMost(10.0), HEADLINE, |row| row.name == HEADLINE));
    judge(report, "Hidden steps: ratios", rows, ratios);
    Ok(())
}

fn measure(setup: &Setup, report: &mut Report, job: &Job) -> Result<Row> {
    let scratch = setup.scratch()?;
    let (abstracted, input) =
        (scratch.path().join("abstracted.aut"), scratch.path().join("in.aut"));
    job.simq(setup, "convert --aut-dialect mcrl2").with("-o").with(&abstracted).output()?;
    let model = simq::read_file(&abstracted, &Default::default())?.model;
    let is_plain = model.initial_states().len() == 1 && model.all_propositions().len() == 0;
    match is_plain {
        true => std::fs::copy(&abstracted, &input).map(drop)?,
        false => crate::write_aut(&with_actions_alone(&model)?, &input)?,
    }
    let mut trial =
        Trial::new(setup, report, (job.name.clone(), setup.counts(&input)?), Format::Aut)?;
    for relation in [BRANCHING, DIVERGENT, WEAK] {
        let words = format!("reduce -e {relation}");
        let ours = trial.reduce(&own(relation), setup.simq(&words, &input))?;
        trial.ltsconvert(&format!("-e{relation}"), &input, &own(relation))?;
        if !is_plain && relation == BRANCHING {
            let root = u64::from(model.initial_states().len() > 1);
            let states = trial.untimed(&words, &abstracted)?.map(|size| size.states + root);
            trial.agree("the states with propositions and without", states, ours.map(|s| s.states));
        }
    }
    Ok(trial.row)
}

/// A model with the same classes, for a tool that knows no propositions. Each state has a loop that
/// names its set. Loops alone would not do, since a cycle of `tau` merges its states whatever they
/// offer, so a `tau` that changes the set becomes visible. Several initial states get a root.
fn with_actions_alone(model: &Model) -> Result<Model> {
    let initial = model.initial_states();
    let mut builder =
        ModelBuilder::with_states(model.state_count() + usize::from(initial.len() > 1));
    let mut sets = std::collections::HashMap::new();
    for state in model.states() {
        let (set, next) = (model.proposition_ids(state), sets.len());
        builder.add_transition(state, format!("holds({})", sets.entry(set).or_insert(next)), state);
        for (action, target) in model.successors(state) {
            let changes = action == b"tau" && set != model.proposition_ids(target);
            builder.add_transition(state, if changes { b"changes" } else { action }, target);
        }
    }
    let root = if let [only] = *initial { only } else { StateId::new(model.state_count()) };
    builder.add_initial(root);
    initial.iter().filter(|&&s| s != root).for_each(|&s| builder.add_transition(root, "starts", s));
    Ok(builder.build()?)
}
