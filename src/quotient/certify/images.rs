//! Makes a proof of version 2: each reachable input state has its class as its image, and the
//! order between classes justifies each step that the class has lost.
//!
//! A class that the output lacks becomes an extra state. So does each class if the output keeps
//! dominated steps, since a member need not have those; the order then links it to its output state.

use rustc_hash::FxHashSet;

use super::extension::linear_extension;
use super::maker::{Maker, NONE};
use super::transitive::{Middles, Nodes, Prover};
use crate::certificate::ImageProof;
use crate::model::{ActionId, ClassId, Graph, StateId, Step, Transition};
use crate::weak;

/// What a proof of version 2 speaks of.
pub(super) struct ImageMaker<'a> {
    maker: &'a Maker<'a>,
    /// The reachable input states, in the order in which they are listed.
    states: Vec<StateId>,
    /// The reachable output states, if they may have dominated steps.
    linked: Vec<StateId>,
    /// Their steps have the input's actions.
    nodes: Nodes,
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
        classes.extend(linked.iter().map(|state| maker.class_of_output[state.index()]));
        classes.sort_unstable();
        classes.dedup();
        let pruned = solved.order.pruned(&solved.model.graph);
        let actions = Option::<Vec<_>>::from_iter(solved.model.actions_in(input))?;
        let unordered = nodes(&pruned, classes, &actions)?;
        let leader = |class: &ClassId| solved.order.classes.leaders()[class.index()];
        let sets = unordered.classes.iter().map(|class| solved.model.set_of[leader(class).index()]);
        let extension = linear_extension(&unordered.graph, &Vec::from_iter(sets));
        let classes = extension.iter().map(|node| unordered.classes[node.index()]).collect();
        Some(ImageMaker { maker, states, linked, nodes: nodes(&pruned, classes, &actions)? })
    }

    fn node(&self, input_state: StateId) -> StateId {
        self.nodes.of_class[self.maker.class(input_state).index()]
    }

    fn node_of_output(&self, state: StateId) -> StateId {
        self.nodes.of_class[self.maker.class_of_output[state.index()].index()]
    }

    /// Sets a goal for each step and initial state that is dominated.
    pub(super) fn draft(&self, middles: Middles) -> Option<Draft<'_>> {
        let (Maker { input, output, .. }, graph) = (self.maker, &self.nodes.graph);
        let (mut silent, mut lost) = (Vec::new(), Vec::new());
        for &state in &self.states {
            for &step in input.graph.steps(state) {
                let (source, target) = (self.node(state), self.node(step.target));
                if self.maker.is_silent(state, step) {
                    silent.push((target, source));
                } else {
                    lost.push(Transition { source, step: Step { target, ..step } });
                }
            }
        }
        let mut prover = Prover::new(self.maker, &self.nodes, &silent, middles);
        for Transition { source, step } in
            Graph::from_transitions(graph.state_count(), lost.into_iter()).transitions()
        {
            prover.answer(step.target, graph.steps_by(source, step.action))?;
        }

        let step_to = |&s| Step { action: ActionId::default(), target: self.node_of_output(s) };
        let mut initial = Vec::from_iter(output.initial.iter().map(step_to));
        initial.sort_unstable();
        for &state in &input.initial {
            prover.answer(self.node(state), &initial)?;
        }

        let (input_action, mut dominated) = (output.actions_in(input), FxHashSet::default());
        for &state in &self.linked {
            for step in output.graph.steps(state) {
                let action = input_action[step.action.index()]?;
                let lower = self.node_of_output(step.target);
                let upper =
                    prover.answer(lower, graph.steps_by(self.node_of_output(state), action))?;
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
        let (maker, mut proof) = (self.maker, ImageProof::default());
        let mut members = vec![NONE; self.nodes.of_class.len()];
        maker.input.states().for_each(|state| members[maker.class(state).index()] = state);
        let mut numbers = Vec::with_capacity(self.nodes.classes.len());
        for class in &self.nodes.classes {
            let mut number = maker.output_of_class[class.index()];
            if number == NONE || !self.linked.is_empty() {
                number = StateId::new(maker.output.state_count() + proof.extra_states.len());
                proof.extra_states.push((number, members[class.index()]));
            }
            numbers.push(number);
        }
        let number = |node: StateId| numbers[node.index()];
        let steps = self.nodes.graph.transitions().map(|Transition { source, step }| Transition {
            source: number(source),
            step: Step { target: number(step.target), ..step },
        });
        proof.extra_steps.extend(steps.filter(|t| t.source.index() >= maker.output.state_count()));
        proof.images.extend(self.states.iter().map(|&state| (state, number(self.node(state)))));

        let twin = |state| number(self.node_of_output(state));
        let Draft { prover, dominated } = draft;
        proof.order.extend(prover.plain.iter().map(|&(low, up)| (number(low), number(up))));
        proof.order.extend(self.linked.iter().flat_map(|&s| [(s, twin(s)), (twin(s), s)]));
        proof.order.sort_unstable();
        proof.derived.extend(prover.derived.iter().map(|triple| triple.map(number)));
        proof.derived.extend(dominated.iter().map(|&(s, upper)| [s, twin(s), number(upper)]));
        Some(proof)
    }
}

/// The part of `pruned` on `classes`, in their order. Its actions are renamed by `actions`.
fn nodes(pruned: &Graph, classes: Vec<ClassId>, actions: &[ActionId]) -> Option<Nodes> {
    let mut of_class = vec![NONE; pruned.state_count()];
    classes.iter().enumerate().for_each(|(at, class)| of_class[class.index()] = StateId::new(at));
    let mut graph = Graph::with_capacity(classes.len(), 0);
    for class in &classes {
        graph.push_state(pruned.steps(class.as_state()).iter().map(|step| Step {
            action: actions[step.action.index()],
            target: of_class[step.target.index()],
        }));
    }
    let is_closed = graph.all_steps().iter().all(|step| step.target != NONE);
    is_closed.then_some(Nodes { graph, classes, of_class })
}
