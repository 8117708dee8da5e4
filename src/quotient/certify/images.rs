//! Makes a proof of version 2: each reachable input state has its class as its image, and the
//! order between classes justifies each step that the class has lost.
//!
//! A class that the output lacks becomes an extra state. So does each class if the output keeps
//! dominated steps, since a member need not have those; the order then links it to its output state.

use rustc_hash::FxHashSet;

use super::extension::linear_extension;
use super::maker::{Maker, NONE, Numbering, row_to};
use super::transitive::{Middles, Nodes, Prover};
use crate::certificate::ImageProof;
use crate::model::{ClassId, Graph, StateId, Step, Transition};
use crate::weak;

/// What a proof of version 2 speaks of.
pub(super) struct ImageMaker<'a> {
    /// The reachable input states, in the order in which they are listed.
    states: Vec<StateId>,
    /// The reachable output states, if they may have dominated steps.
    linked: Vec<StateId>,
    /// Their steps have the input's actions.
    nodes: Nodes<'a>,
}

/// A proof under way.
pub(super) struct Draft<'a> {
    prover: Prover<'a>,
    /// The dominated targets of linked output states, each with the node that answers it.
    dominated: Vec<(StateId, StateId)>,
}

impl<'a> ImageMaker<'a> {
    pub(super) fn new(maker: &'a Maker<'a>, keep_dominated: bool) -> Option<Self> {
        let Maker { input, output, solved, .. } = maker;
        let mut states = match maker.silent {
            Some(internal) => weak::successors_first(input, internal),
            None => input.states().collect(),
        };
        let reachable = input.graph.reachable(&input.initial);
        states.retain(|state| reachable[state.index()]);
        let reachable = output.graph.reachable(&output.initial);
        let linked: Vec<_> =
            output.states().filter(|state| keep_dominated && reachable[state.index()]).collect();

        let mut classes = Vec::from_iter(states.iter().map(|&state| maker.class(state)));
        classes.extend(linked.iter().map(|&state| maker.outputs.class(state)));
        classes.sort_unstable();
        classes.dedup();
        let pruned = solved.order.pruned(&solved.model.graph);
        let actions = Option::<Vec<_>>::from_iter(solved.model.actions_in(input))?;
        let nodes = |classes: Vec<ClassId>| {
            let states = Vec::from_iter(classes.iter().map(|class| class.as_state()));
            let numbering = Numbering::new(classes, pruned.state_count());
            let graph = pruned.select(&states, |step| Step {
                action: actions[step.action.index()],
                target: numbering.state(step.target.as_class()),
            });
            let is_closed = graph.all_steps().iter().all(|step| step.target != NONE);
            is_closed.then_some(Nodes { maker, graph, numbering })
        };
        let leader = |class: &ClassId| solved.order.classes.leaders()[class.index()];
        let set = |class: &ClassId| solved.model.set_of[leader(class).index()];
        if maker.has_ordered_labels {
            // The extension ranks the labels in the order in which it meets them.
            classes.sort_by_key(set);
        }
        let sets = Vec::from_iter(classes.iter().map(set));
        let Nodes { graph, numbering, .. } = nodes(classes)?;
        let classes = linear_extension(&graph, &sets).into_iter().map(|node| numbering.class(node));
        Some(ImageMaker { states, linked, nodes: nodes(classes.collect())? })
    }

    /// Sets a goal for each step and initial state that is dominated.
    pub(super) fn draft(&self, middles: Middles) -> Option<Draft<'_>> {
        let (nodes, graph) = (&self.nodes, &self.nodes.graph);
        let Maker { input, output, .. } = nodes.maker;
        let (mut silent, mut lost) = (Vec::new(), Vec::new());
        for &state in &self.states {
            for &step in input.graph.steps(state) {
                let (source, target) = (nodes.of(state), nodes.of(step.target));
                if nodes.maker.is_silent(state, step) {
                    silent.push((target, source));
                } else {
                    lost.push(Transition { source, step: Step { target, ..step } });
                }
            }
        }
        let mut prover = Prover::new(nodes, &silent, middles);
        let lost = Graph::from_transitions(graph.state_count(), lost.into_iter());
        for Transition { source, step } in lost.transitions() {
            prover.answer(step.target, graph.steps_by(source, step.action))?;
        }

        let initial = row_to(output.initial.iter().map(|&state| nodes.of_output(state)));
        for &state in &input.initial {
            prover.answer(nodes.of(state), &initial)?;
        }

        let (input_action, mut dominated) = (output.actions_in(input), FxHashSet::default());
        for &state in &self.linked {
            for step in output.graph.steps(state) {
                let action = input_action[step.action.index()]?;
                let lower = nodes.of_output(step.target);
                let upper = prover.answer(lower, graph.steps_by(nodes.of_output(state), action))?;
                dominated.extend((upper != lower).then_some((step.target, upper)));
            }
        }
        let mut dominated = Vec::from_iter(dominated);
        dominated.sort_unstable();
        Some(Draft { prover, dominated })
    }

    /// The proof, if `budget` is enough to finish `draft`.
    pub(super) fn finish(&self, draft: &mut Draft<'_>, budget: &mut usize) -> Option<ImageProof> {
        draft.prover.prove(budget)?;
        let (nodes, maker, mut proof) = (&self.nodes, self.nodes.maker, ImageProof::default());
        let mut members = vec![NONE; maker.solved.order.classes.class_count()];
        maker.input.states().for_each(|state| members[maker.class(state).index()] = state);
        let mut numbers = Vec::with_capacity(nodes.graph.state_count());
        for &class in &nodes.numbering.classes {
            let mut number = maker.outputs.state(class);
            if number == NONE || !self.linked.is_empty() {
                number = StateId::new(maker.output.state_count() + proof.extra_states.len());
                proof.extra_states.push((number, members[class.index()]));
            }
            numbers.push(number);
        }
        let number = |node: StateId| numbers[node.index()];
        let steps = nodes.graph.transitions().map(|Transition { source, step }| Transition {
            source: number(source),
            step: Step { target: number(step.target), ..step },
        });
        proof.extra_steps.extend(steps.filter(|t| t.source.index() >= maker.output.state_count()));
        proof.images.extend(self.states.iter().map(|&state| (state, number(nodes.of(state)))));

        let twin = |state| number(nodes.of_output(state));
        let Draft { prover, dominated } = draft;
        proof.order.extend(prover.plain.iter().map(|&(low, up)| (number(low), number(up))));
        proof.order.extend(self.linked.iter().flat_map(|&s| [(s, twin(s)), (twin(s), s)]));
        proof.order.sort_unstable();
        proof.derived.extend(prover.derived.iter().map(|triple| triple.map(number)));
        proof.derived.extend(dominated.iter().map(|&(s, upper)| [s, twin(s), number(upper)]));
        Some(proof)
    }
}
