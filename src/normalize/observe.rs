//! Keeps the chosen propositions, variables and parts of values, and tells when that is needed.
//!
//! The work is done once for each distinct proposition and set of them, not for each state. A
//! partial label of HOA becomes what it says about the chosen propositions, in whatever format it
//! came.

use super::automata::guard_acceptance;
use super::findings::{Findings, unmatched};
use super::path::Path;
use super::suggest::{Choices, did_you_mean, nearest};
use crate::error::{Result, show};
use crate::format::Labels;
use crate::model::label::{assignment, selects, variable};
use crate::model::{Interner, Lists, Model, PARTIAL_LABEL};
use crate::warning::{Warning, WarningKind};

const NAME: [&str; 2] = ["name", "--observe"];

impl Model {
    /// Keeps only the propositions that `names` select: none, if there are no names.
    ///
    /// A name selects the proposition `name` and each `name=value`. If there is none, it may be a
    /// path into a variable's value, such as `pc[1]` or `can.black`, which gives the propositions
    /// `pc[1]=...`. Positions count from 1 in TLA+'s `<<a, b>>`, and from 0 in other lists.
    ///
    /// Each name that selects nothing gets a warning. So does a path that some states lack, unless
    /// it ends in `?`.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) if a partial label of HOA is too complex, and
    /// [`Error::Invalid`](crate::Error::Invalid) if an automaton would lose its accepting states.
    pub fn observe(&mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Vec<Warning>> {
        let names = Vec::from_iter(names);
        Findings::of(self, |models, findings| observe(models, &names, findings))
    }
}

pub(super) fn observe(
    models: &mut [&mut Model],
    names: &[impl AsRef<str>],
    findings: &mut Findings,
) -> Result<()> {
    let mut views = Vec::from_iter(models.iter().map(|model| View::new(model, !names.is_empty())));
    for name in names.iter().map(|name| name.as_ref().as_bytes()) {
        let meanings = Vec::from_iter(views.iter().map(|view| view.meaning(name)));
        if !meanings.iter().flatten().any(Meaning::selects_something) {
            let fact = format!("matches no proposition; {}", advice(&views, &meanings, name));
            findings.shared.push(unmatched(NAME, name, &fact));
            findings.mark_slip();
            // It may still be an item of a list, of which there is a warning below.
            views.iter_mut().for_each(|view| view.names.push(name.to_vec()));
            continue;
        }
        for (view, meaning) in views.iter_mut().zip(meanings) {
            match meaning {
                Some(Meaning::Path(path)) => view.paths.push(path),
                Some(Meaning::Name(name)) => view.names.push(name),
                None => view.names.push(name.to_vec()),
            }
        }
    }
    let mut results = Vec::new();
    for (index, view) in views.into_iter().enumerate() {
        let gaps = view.paths.iter().filter_map(|path| path.warning(view.model));
        findings.own.extend(view.list_left_out().into_iter().chain(gaps).map(|w| (index, w)));
        results.push((view.labels, view.names, view.paths));
    }
    for (model, (labels, names, paths)) in models.iter_mut().zip(results) {
        let is_kept = |proposition: &[u8]| names.iter().any(|name| selects(name, proposition));
        guard_acceptance(model, is_kept)?;
        match labels {
            Some(labels) => labels.project(is_kept, model)?,
            None => project(model, is_kept, &paths),
        }
    }
    Ok(())
}

/// What a name means in one model.
enum Meaning<'a> {
    /// The propositions that this name selects, of which there are some.
    Name(Vec<u8>),
    Path(Path<'a>),
}

impl Meaning<'_> {
    fn selects_something(&self) -> bool {
        if let Meaning::Path(path) = self { path.selects_something() } else { true }
    }
}

/// One model, and what is to be kept of it.
struct View<'m, 'a> {
    model: &'m Model,
    /// Its labels, if some are partial.
    labels: Option<Labels>,
    names: Vec<Vec<u8>>,
    paths: Vec<Path<'a>>,
}

impl<'m, 'a> View<'m, 'a> {
    fn new(model: &'m Model, keeps_any: bool) -> Self {
        let labels = (keeps_any && Labels::are_special(model)).then(|| Labels::of(model));
        View { model, labels, names: Vec::new(), paths: Vec::new() }
    }

    fn propositions(&self) -> impl Iterator<Item = &[u8]> {
        self.labels.as_ref().map_or(&self.model.propositions, |labels| &labels.names).iter()
    }

    fn meaning(&self, name: &'a [u8]) -> Option<Meaning<'a>> {
        // A model that was observed before has the path's propositions, without the `?`.
        let spellings = [Some(name.to_vec()), Path::plain_spelling(name)];
        let is_there = |name: &Vec<u8>| self.propositions().any(|p| selects(name, p));
        let path = || self.labels.is_none().then(|| Path::new(name, self.model))?;
        let plain = spellings.into_iter().flatten().find(is_there);
        plain.map(Meaning::Name).or_else(|| path().map(Meaning::Path))
    }

    /// A warning if a proposition that is dropped looks like a list with an item that is kept.
    fn list_left_out(&self) -> Option<Warning> {
        let mut dropped = self.propositions().filter(|p| !self.names.iter().any(|n| selects(n, p)));
        let (name, list) = dropped
            .find_map(|p| Some((self.names.iter().find(|name| lists(p, name))?, show(p))))?;
        let fact = format!(
            "leaves out {list}, which is one proposition; a label is a set only in braces, as in {{p, q}}"
        );
        Some(unmatched(NAME, name, &fact))
    }
}

/// Whether `proposition` looks like a list, such as `p, q`, with an item that `name` selects.
fn lists(proposition: &[u8], name: &[u8]) -> bool {
    // Brackets and quotes are the inside of a value, and `x=a,b` has one value too.
    let is_item = |item: &[u8]| item.contains(&b'=') == proposition.contains(&b'=');
    !proposition.iter().any(|byte| b"([{<\"".contains(byte))
        && (proposition.split(|byte| b",;&|\n".contains(byte)))
            .any(|item| selects(name, item.trim_ascii()) && is_item(item))
}

/// What there is in place of `name`, which selects nothing.
fn advice(views: &[View<'_, '_>], meanings: &[Option<Meaning<'_>>], name: &[u8]) -> String {
    for (view, meaning) in views.iter().zip(meanings) {
        if let Some(Meaning::Path(path)) = meaning {
            return path.advice(view.model);
        }
    }
    let propositions = || views.iter().flat_map(View::propositions);
    let wanted = variable(name);
    let values = propositions().filter(|p| assignment(p).is_some_and(|(own, _)| own == wanted));
    let values = Choices::new("propositions of that variable", views.len(), values);
    if values.names().next().is_some() {
        return values.advice(name);
    }
    let choices = Choices::new("propositions", views.len(), propositions().map(variable));
    let root = wanted.split(|byte| b"[.".contains(byte)).next().unwrap_or(wanted);
    let near = nearest(choices.names(), wanted).or_else(|| nearest(choices.names(), root));
    choices.list(name) + &did_you_mean(near)
}

/// Gives `model` its propositions that are kept, and those that `paths` make of them.
fn project(model: &mut Model, is_kept: impl Fn(&[u8]) -> bool, paths: &[Path<'_>]) {
    let (mut texts, mut images, mut numbers) = (Interner::default(), Lists::default(), Vec::new());
    for (index, proposition) in model.propositions.iter().enumerate() {
        let parts = paths.iter().filter_map(|path| path.image(index));
        let image = is_kept(proposition).then_some(proposition).into_iter().chain(parts);
        numbers.clear();
        numbers.extend(image.map(|text| texts.intern(text) as u32));
        images.push(&numbers);
    }
    let mut sets = Lists::default();
    for set in model.proposition_sets.iter() {
        numbers.clear();
        set.iter().for_each(|p| numbers.extend_from_slice(images.get(p.index())));
        sets.push(&numbers);
    }
    model.replace_propositions(texts, &sets);
}

/// A warning if no two states have the same propositions.
pub(super) fn all_labels_differ(model: &Model) -> Option<Warning> {
    /// Two states that differ are no sign of anything.
    const FEWEST_STATES: usize = 3;
    let (states, sets) = (model.state_count(), model.proposition_sets.len());
    if states < FEWEST_STATES || sets < states {
        return None;
    }
    let mut seen = vec![false; sets];
    if model.set_of.iter().any(|&set| std::mem::replace(&mut seen[set as usize], true)) {
        return None;
    }
    let propositions = model.propositions.iter().filter(|p| !p.starts_with(PARTIAL_LABEL));
    let choices = Choices::new("propositions", 1, propositions.map(variable)).list(b"");
    let fact = "every state has its own label, so nothing can merge";
    let advice = "choose what matters with --observe NAMES or --observe none";
    let warning = Warning::new(WarningKind::NoGain, format!("{fact}; {choices}"));
    Some(warning.with_flags(format!("{fact}; {advice}; {choices}")))
}
