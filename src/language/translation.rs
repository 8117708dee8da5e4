//! From a model to an automaton, and back.

use super::automaton::{Automaton, Label, Labels, plain_labels};
use super::letters;
use super::marks::{self, Acceptance, Marks};
use crate::error::Result;
use crate::model::automaton::{Words, mark_proposition, marked_action};
use crate::model::{ActionId, ByState, Interner, Lists, Model, Names, StateId, Step};

/// What the numbers in an automaton stand for.
pub(crate) struct Legend {
    /// The texts of the input's letters.
    pub(crate) texts: Lists<u8>,
    /// For each of the automaton's letters, the input's letters that it stands for, rising.
    pub(crate) members: Lists<u32>,
    /// The input's mark for each bit.
    pub(crate) mark_numbers: Vec<u32>,
}

impl Automaton {
    /// The automaton of `model`, with the same states. It has only the marks that the condition
    /// mentions.
    pub(crate) fn new(model: &Model, words: Words) -> Result<(Automaton, Legend)> {
        let (acceptance, mark_numbers) = Acceptance::new(&model.condition(), words)?;
        let of_sets = model.marks_of_sets();
        let of_sets =
            Vec::from_iter(of_sets.iter().map(|set| marks::bits(&mark_numbers, set.to_vec())));
        let marks = model.set_of.iter().map(|&set| of_sets[set as usize]).collect();
        let initial = model.initial.clone();

        let (mut texts, mut labels) = (Interner::default(), Labels::default());
        let actions = Vec::from_iter(model.actions().map(|action| {
            let (text, own) = model.letter_and_marks(action);
            let letter = ActionId::new(texts.intern(text));
            labels.action(Label { letter, marks: marks::bits(&mark_numbers, own) })
        }));
        let (texts, labels, mut members) = (texts.into_lists(), labels.list, Lists::default());
        // Edge marks come only with formulas, whose letters are classes already.
        let automaton = if labels == plain_labels(actions.len()) {
            let classes = letters::classes(&model.graph, texts.len());
            let of_class = classes.classes().iter().map(|class| class.as_state()).zip(0..);
            let of_class = ByState::new(classes.class_count(), of_class);
            let graph = letters::merged(&model.graph, &classes);
            let spans = (0..classes.class_count()).map(|class| of_class.span(StateId::new(class)));
            spans.for_each(|span| members.push(&of_class.items[span]));
            Automaton { acceptance, graph, labels: plain_labels(members.len()), marks, initial }
        } else {
            (0..texts.len() as u32).for_each(|letter| members.push(&[letter]));
            let rename = |step: Step| Step { action: actions[step.action.index()], ..step };
            let graph = model.graph.select(&Vec::from_iter(model.states()), rename);
            Automaton { acceptance, graph, labels, marks, initial }.tidy()
        };
        Ok((automaton, Legend { texts, members, mark_numbers }))
    }

    /// This automaton as a model like `input`, from which it and `legend` were made.
    pub(crate) fn into_model(self, legend: &Legend, input: &Model) -> Result<Model> {
        let numbers =
            |marks: Marks| Vec::from_iter(marks::places(marks).map(|bit| legend.mark_numbers[bit]));
        let mut is_used = vec![false; self.labels.len()];
        self.graph.all_steps().iter().for_each(|step| is_used[step.action.index()] = true);
        let (mut texts, mut actions) = (Interner::default(), Lists::default());
        for (label, is_used) in self.labels.iter().zip(is_used) {
            let marks = numbers(label.marks);
            let letters = legend.members.get(label.letter.index()).iter().filter(|_| is_used);
            let action = |&letter| marked_action(legend.texts.get(letter as usize), &marks);
            actions
                .push(&Vec::from_iter(letters.map(|letter| texts.intern(&action(letter)) as u32)));
        }
        let mut model =
            Model::unlabelled(self.graph, Lists::default(), self.initial, Names::Numbers(0));
        model.replace_actions(texts, &actions)?;

        let (condition, mut propositions) = (input.condition(), Interner::default());
        for &mark in &legend.mark_numbers {
            propositions.intern(&mark_proposition(&condition, mark));
        }
        let mut distinct = Interner::default();
        model.set_of = self.marks.iter().map(|&marks| distinct.intern(&[marks]) as u32).collect();
        let mut sets = Lists::default();
        for marks in distinct.lists().iter() {
            sets.push(&Vec::from_iter(marks::places(marks[0]).map(|bit| bit as u32)));
        }
        model.replace_propositions(propositions, &sets);

        (model.internal, model.signature) = (input.internal.clone(), input.signature.clone());
        model.drawn = input.drawn.as_automaton(self.acceptance.words);
        model.signature.iter_mut().for_each(|own| own.words = Some(self.acceptance.words));
        Ok(model)
    }
}
