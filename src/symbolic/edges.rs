//! What a reader collects of an automaton whose labels are formulas.
//!
//! Until the end of the file, an action only holds the numbers of a label and of some marks. So
//! each distinct label is parsed and evaluated once, and the variables need not be declared first.

use super::bdd::Function;
use super::formula::{Evaluator, Symbol, TOO_COMPLEX, renumber};
use super::split::{Classes, Labels};
use super::text;
use crate::error::{Error, Result, show};
use crate::model::automaton::marked_action;
use crate::model::limits::MAX_LABEL;
use crate::model::{ActionId, Interner, Lists, Model, ModelBuilder, StateId, TextTable};
use crate::warning::{Warning, WarningKind};

/// A label in one [`Edges`].
#[derive(Clone, Copy)]
pub(crate) struct Label(u32);

/// The labels of the edges in one [`ModelBuilder`], which may hold ε-steps besides and no others.
#[derive(Default)]
pub(crate) struct Edges {
    /// What every label may use, each closed by [`Symbol::Define`].
    pub(crate) definitions: Vec<Symbol>,
    formulas: Lists<Symbol>,
    /// For each label, its action without marks, once it has one.
    unmarked: Vec<Option<ActionId>>,
    texts: TextTable,
    label_of_text: Vec<Label>,
    key: Vec<u8>,
}

impl Edges {
    /// The label that was added with `text`.
    #[inline]
    pub(crate) fn find(&self, text: &[u8]) -> Option<Label> {
        self.texts.find(text).map(|index| self.label_of_text[index])
    }

    /// Adds a formula that [`Grammar`](super::Grammar) accepts, to be found again by its `text`.
    /// Its variables are indices into the names that [`Edges::split`] will get.
    pub(crate) fn add(&mut self, text: Option<&[u8]>, formula: &[Symbol]) -> Label {
        let label = Label(self.formulas.len() as u32);
        self.formulas.push(formula);
        self.unmarked.push(None);
        if text.is_some_and(|text| self.texts.intern(text) == self.label_of_text.len()) {
            self.label_of_text.push(label);
        }
        label
    }

    /// Adds an edge with the rising `marks` to `builder`.
    #[inline]
    pub(crate) fn push(
        &mut self,
        builder: &mut ModelBuilder,
        source: StateId,
        label: Label,
        marks: &[u32],
        target: StateId,
    ) {
        let mut intern = || {
            self.key.clear();
            self.key.extend([label.0].iter().chain(marks).flat_map(|number| number.to_le_bytes()));
            builder.action(&self.key)
        };
        let action = match marks {
            [] => *self.unmarked[label.0 as usize].get_or_insert_with(intern),
            _ => intern(),
        };
        builder.push_transition(source, action, target);
    }

    /// Gives `model`, which the builder made, a transition for each class of each edge. An edge
    /// whose label is unsatisfiable has none. `variables` are distinct.
    pub(crate) fn split(
        self,
        model: &mut Model,
        variables: &Lists<u8>,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        self.finish(model, variables, |labels, definitions| match labels.cubes() {
            Some(classes) => Ok(classes),
            None => classes(labels, definitions, warnings),
        })
    }

    /// The same where each variable stands for a letter of that name, which is read where that
    /// variable alone holds.
    pub(crate) fn name_letters(self, model: &mut Model, letters: &Lists<u8>) -> Result<()> {
        self.finish(model, letters, |labels, definitions| {
            let (evaluator, meanings) = evaluate(labels, definitions)?;
            Ok(labels.named(&evaluator.bdd, &meanings))
        })
    }

    fn finish(
        mut self,
        model: &mut Model,
        variables: &Lists<u8>,
        classes: impl FnOnce(&Labels<'_>, Vec<Symbol>) -> Result<Classes>,
    ) -> Result<()> {
        let (names, places) = text::order(variables);
        renumber(&mut self.definitions, &places);
        // Only the labels on some edge tell valuations apart.
        let (mut formulas, mut used) = (Lists::default(), vec![None; self.formulas.len()]);
        let (mut parts, mut symbols) = (Vec::new(), Vec::new());
        for key in model.actions.iter() {
            let mut numbers = key.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
            let label = numbers.next().map(|label| {
                *used[label as usize].get_or_insert_with(|| {
                    self.formulas.get(label as usize).clone_into(&mut symbols);
                    renumber(&mut symbols, &places);
                    formulas.push(&symbols);
                    formulas.len() - 1
                })
            });
            parts.push(label.map(|label| (label, numbers.collect())));
        }
        let mut uses = vec![0; formulas.len()];
        count_uses(model, &parts, &mut uses);
        let labels = Labels { names: &names, formulas: &formulas, uses: &uses };
        let classes = classes(&labels, self.definitions)?;
        if !fits(&classes) {
            return Err(Error::TooLarge(format!(
                "a label is too complex: its formula passes the limit of {MAX_LABEL} bytes"
            )));
        }
        install(model, &parts, &classes)
    }
}

/// Whether the other formats can hold the letters.
fn fits(classes: &Classes) -> bool {
    classes.texts.iter().all(|text| text.len() <= MAX_LABEL)
}

fn evaluate(labels: &Labels<'_>, definitions: Vec<Symbol>) -> Result<(Evaluator, Vec<Function>)> {
    let mut evaluator = Evaluator::with_definitions(definitions)?;
    let meanings = labels.meanings(&mut evaluator).map_err(|label| {
        let text = text::letter(labels.formulas.get(label), labels.names);
        Error::TooLarge(format!("the label {} is {TOO_COMPLEX}", show(&text)))
    })?;
    Ok((evaluator, meanings))
}

fn classes(
    labels: &Labels<'_>,
    definitions: Vec<Symbol>,
    warnings: &mut Vec<Warning>,
) -> Result<Classes> {
    let (mut evaluator, meanings) = evaluate(labels, definitions)?;
    Ok(labels.split(&mut evaluator.bdd, &meanings, 1).ok().filter(fits).unwrap_or_else(|| {
        warnings.push(Warning::new(
            WarningKind::NoGain,
            "the labels tell too many classes of valuations apart, so each distinct label is taken \
             as a letter of its own; a reduction is still right, but may be larger",
        ));
        labels.unsplit(&evaluator.bdd, &meanings)
    }))
}

/// The label and the marks of an action, if it has a formula.
pub(super) type Parts = Option<(usize, Vec<u32>)>;

/// Adds each transition of `model` to the `uses` of its label.
pub(super) fn count_uses(model: &Model, parts: &[Parts], uses: &mut [usize]) {
    let steps = model.graph.all_steps().iter();
    steps.flat_map(|step| &parts[step.action.index()]).for_each(|(label, _)| uses[*label] += 1);
}

/// Replaces each transition that has a label by one for each class of that.
pub(super) fn install(model: &mut Model, parts: &[Parts], classes: &Classes) -> Result<()> {
    let (mut texts, mut lists, mut list) = (Interner::default(), Lists::default(), Vec::new());
    // A class's text may be long, so it is looked up only once with the same marks.
    let mut known = rustc_hash::FxHashMap::default();
    for (action, parts) in model.actions.iter().zip(parts) {
        list.clear();
        match parts {
            None => list.push(texts.intern(action) as u32),
            Some((label, marks)) => list.extend(classes.of_label[*label].iter().map(|&class| {
                *known.entry((class, marks)).or_insert_with(|| {
                    texts.intern(&marked_action(classes.texts.get(class as usize), marks)) as u32
                })
            })),
        }
        lists.push(&list);
    }
    model.replace_actions(texts, &lists)
}
