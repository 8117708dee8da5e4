//! Splits labels into the classes of valuations that they tell apart, also known as minterms.
//!
//! Each label's diagram gets a tag of its own in place of `TRUE`. The disjunction of these has a
//! leaf for each class, which lists the class's labels. Diagrams meet only where they share a path,
//! so many labels that overlap little take time near their total size.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, FALSE, Function, LEAF, Node, TRUE, TooComplex};
use super::canonical::canonical;
use super::formula::{Evaluator, Symbol, conjunction, cube};
use super::text;
use crate::model::Lists;
use crate::model::limits::MAX_TRANSITIONS;

/// The classes that there may be, besides [`CLASSES_PER_LABEL`].
const CLASSES: usize = 1 << 14;
const CLASSES_PER_LABEL: usize = 4;
/// The transitions that there may be, besides [`TRANSITIONS_PER_EDGE`].
const TRANSITIONS: usize = 1 << 23;
const TRANSITIONS_PER_EDGE: usize = 16;
/// The steps that one disjunction may take in the diagram, besides [`STEPS_PER_SYMBOL`].
const STEPS: usize = 1 << 18;
const STEPS_PER_SYMBOL: usize = 2;
/// How many times as many steps the whole may take.
const OPERATIONS: usize = 16;

/// Letters, and those of each label.
pub(super) struct Classes {
    /// Canonical formulas, of which two may be the same.
    pub(super) texts: Lists<u8>,
    pub(super) of_label: Vec<Vec<u32>>,
}

/// Labels over variables in their [order](text::order).
pub(super) struct Labels<'a> {
    pub(super) names: &'a Lists<u8>,
    pub(super) formulas: &'a Lists<Symbol>,
    /// The number of edges with each label.
    pub(super) uses: &'a [usize],
}

impl Labels<'_> {
    /// The classes, if all labels are conjunctions that fix the same variables. Those are equal or
    /// disjoint, and need no diagram.
    pub(super) fn cubes(&self) -> Option<Classes> {
        let (mut texts, mut symbols) = (Lists::default(), Vec::new());
        let first = cube(self.formulas.iter().next()?)?;
        for formula in self.formulas.iter() {
            let literals = cube(formula)?;
            literals.iter().map(|l| l.0).eq(first.iter().map(|l| l.0)).then_some(())?;
            symbols.clear();
            conjunction(literals, &mut symbols);
            texts.push(&text::letter(&symbols, self.names));
        }
        Some(Classes {
            of_label: (0..texts.len() as u32).map(|class| vec![class]).collect(),
            texts,
        })
    }

    /// What each label means, or else the first that is too complex.
    pub(super) fn meanings(&self, evaluator: &mut Evaluator) -> Result<Vec<Function>, usize> {
        let formulas = self.formulas.iter().enumerate();
        formulas.map(|(label, formula)| evaluator.evaluate_apart(formula).or(Err(label))).collect()
    }

    /// Each satisfiable label as a letter of its own.
    pub(super) fn unsplit(&self, bdd: &Bdd, meanings: &[Function]) -> Classes {
        let own = |(label, &meaning)| Vec::from_iter((meaning != FALSE).then_some(label));
        Classes {
            texts: self.spell(bdd, meanings),
            of_label: (0..).zip(meanings).map(own).collect(),
        }
    }

    /// Each variable as a letter, which a label has if it holds where that variable alone does.
    pub(super) fn named(&self, bdd: &Bdd, meanings: &[Function]) -> Classes {
        // The nodes on the way of the valuation in which nothing holds, and then its value.
        let lows = |from| successors(Some(from), |&f| (f > TRUE).then(|| bdd.node(f).low));
        let holds = |function| lows(function).last() == Some(TRUE);
        let letters = |&meaning: &Function| {
            let others = holds(meaning);
            let nodes = lows(meaning).filter(|&f| f > TRUE).map(|f| bdd.node(f));
            let odd = Vec::from_iter(nodes.filter(|n| holds(n.high) != others).map(|n| n.variable));
            let rest = (0..self.names.len() as u32).filter(|v| odd.binary_search(v).is_err());
            if others { rest.collect() } else { odd }
        };
        Classes { texts: self.names.clone(), of_label: meanings.iter().map(letters).collect() }
    }

    /// The classes, unless they pass `room` times the fixed part of the bounds.
    pub(super) fn split(
        &self,
        bdd: &mut Bdd,
        meanings: &[Function],
        room: usize,
    ) -> Result<Classes, TooComplex> {
        let symbols: usize = self.formulas.iter().map(<[Symbol]>::len).sum();
        let steps = room * STEPS + STEPS_PER_SYMBOL * symbols;
        bdd.fuel = OPERATIONS * steps;
        let (mut label_of_tag, mut tagged) = (FxHashMap::default(), Vec::new());
        for (label, &meaning) in meanings.iter().enumerate() {
            let (tag, diagram) = bdd.tag(meaning)?;
            label_of_tag.insert(tag, label);
            tagged.push(diagram);
        }
        let all = bdd.any(tagged, steps)?;
        let most = room * CLASSES + CLASSES_PER_LABEL * meanings.len();
        let (leaves, classes): (Vec<_>, Vec<_>) = preimages(bdd, all, most)?.into_iter().unzip();

        let edges: usize = self.uses.iter().sum();
        let mut left = MAX_TRANSITIONS.min(room * TRANSITIONS + TRANSITIONS_PER_EDGE * edges);
        let (mut of_label, mut stack) = (vec![Vec::new(); meanings.len()], Vec::new());
        for (class, leaf) in (0..).zip(leaves) {
            stack.push(leaf);
            while let Some(set) = stack.pop() {
                let Node { low, high, .. } = bdd.node(set);
                if low == set {
                    let label = label_of_tag[&set];
                    left = left.checked_sub(self.uses[label]).ok_or(TooComplex)?;
                    of_label[label].push(class);
                } else {
                    stack.extend([low, high]);
                }
            }
        }
        Ok(Classes { texts: self.spell(bdd, &classes), of_label })
    }

    fn spell(&self, bdd: &Bdd, functions: &[Function]) -> Lists<u8> {
        let mut texts = Lists::default();
        functions.iter().for_each(|&f| texts.push(&text::letter(&canonical(bdd, f), self.names)));
        texts
    }
}

/// Each leaf of `root` but `FALSE`, with the function of the valuations that lead to it, if there
/// are at `most` so many.
fn preimages(
    bdd: &mut Bdd,
    root: Function,
    most: usize,
) -> Result<Vec<(Function, Function)>, TooComplex> {
    let order = bdd.below(root);
    let children = order.iter().flat_map(|&f| [bdd.node(f).low, bdd.node(f).high]).chain([root]);
    let (mut lists, mut list_of) = (Lists::default(), FxHashMap::from_iter([(FALSE, 0)]));
    lists.push(&[]);
    for leaf in children.filter(|&f| bdd.node(f).variable == LEAF) {
        list_of.entry(leaf).or_insert_with(|| {
            lists.push(&[(leaf, TRUE)]);
            lists.len() - 1
        });
    }
    if lists.len() - 1 > most {
        return Err(TooComplex);
    }
    let mut merged = Vec::new();
    for function in order {
        let Node { variable, low, high } = bdd.node(function);
        let (mut lows, mut highs) = (lists.get(list_of[&low]), lists.get(list_of[&high]));
        merged.clear();
        while let Some(leaf) = lows.first().into_iter().chain(highs.first()).map(|e| e.0).min() {
            let [low, high] = [&mut lows, &mut highs].map(|list| match list.first() {
                Some(&(first, preimage)) if first == leaf => {
                    *list = &list[1..];
                    preimage
                }
                _ => FALSE,
            });
            merged.push((leaf, bdd.make(Node { variable, low, high })));
        }
        bdd.spend(merged.len())?;
        list_of.insert(function, lists.len());
        lists.push(&merged);
    }
    Ok(lists.get(list_of[&root]).to_vec())
}
