//! The checker of version 2, whose proofs stay small where the order has long chains.
//!
//! The output gets some extra states, which its own states cannot reach. Three things are then
//! tested, each of which rests on those before it alone:
//!
//! 1. The *order* is a simulation of the extended output up to transitivity, so its reflexive and
//!    transitive closure is a simulation.
//! 2. Each listed input state is below its *image*, a state of the extended output.
//! 3. Each image is below its input state.
//!
//! Nothing is searched for. A pair that follows by transitivity says through which state, and
//! both such pairs and images may rest on earlier lines only, so no argument can support itself.

use rustc_hash::FxHashSet;

use super::labels::Translation;
use super::listing::Listing;
use super::pairs::Pairs;
use super::side::Side;
use super::simulation::{Also, Simulation};
use super::{Claim, ImageProof};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{ActionId, Graph, Model, StateId, Step, Transition};

pub(super) fn check(
    input: Side<'_>,
    output: Side<'_>,
    proof: &ImageProof,
    claim: Claim,
) -> Result<(), String> {
    if claim == Claim::Bisim {
        return Err("a bisimulation needs a certificate of version 1".into());
    }
    let labels = Translation::new(input.model, output.model, [input.internal, output.internal]);
    let extended = extend(input, output, proof, &labels)?;
    let output = output.with_model(&extended);
    let order = check_order(output, proof, claim)?;

    let listing = Listing::new(input, output, &proof.images, &labels)?;
    let images = Images { input, output, labels, order, listing };
    images.check_initial()?;
    proof.images.iter().try_for_each(|&(state, image)| images.check_below(state, image))?;
    let mut last_walk = vec![None; input.model.state_count()];
    proof.images.iter().try_for_each(|&(state, _)| images.check_above(state, &mut last_walk))
}

/// The output with the extra states. Its own states keep their steps.
fn extend(
    input: Side<'_>,
    output: Side<'_>,
    proof: &ImageProof,
    labels: &Translation,
) -> Result<Model, String> {
    let mut model = output.model.clone();
    for &(state, like) in &proof.extra_states {
        if state.index() != model.set_of.len() {
            return Err(format!("the next extra state must be {}", model.set_of.len()));
        }
        input.require(like)?;
        let set = labels.proposition_sets[input.model.set_of[like.index()] as usize];
        let missing = || format!("the output lacks the propositions of {}", input.state(like));
        model.set_of.push(set.ok_or_else(missing)?);
    }
    let extra = output.model.state_count()..model.set_of.len();
    let mut transitions = Vec::from_iter(model.graph.transitions());
    for &Transition { source, step: Step { action, target } } in &proof.extra_steps {
        if !extra.contains(&source.index()) || target.index() >= extra.end {
            let (source, target) = (source.index(), target.index());
            return Err(format!("no extra step can lead from state {source} to state {target}"));
        }
        let Some(&Some(action)) = labels.actions.get(action.index()) else {
            return Err(format!("the output lacks the input's action number {}", action.index()));
        };
        transitions.push(Transition { source, step: Step { action, target } });
    }
    if transitions.len() > MAX_TRANSITIONS {
        return Err(format!("the extended output has more than {MAX_TRANSITIONS} transitions"));
    }
    model.graph = Graph::from_transitions(extra.end, transitions.into_iter());
    Ok(model)
}

/// Returns the pairs of the order, both the plain and the derived ones.
fn check_order(output: Side<'_>, proof: &ImageProof, claim: Claim) -> Result<Pairs, String> {
    proof.order.iter().try_for_each(|&(lower, upper)| output.require(lower.max(upper)))?;
    let mut known = FxHashSet::from_iter(proof.order.iter().copied());
    for &[lower, middle, upper] in &proof.derived {
        if !known.contains(&(lower, middle)) || !known.contains(&(middle, upper)) {
            let [lower, middle, upper] = [lower, middle, upper].map(StateId::index);
            return Err(format!(
                "`output {lower} < {upper} via {middle}` does not follow from earlier pairs"
            ));
        }
        known.insert((lower, upper));
    }
    let mut known = Vec::from_iter(known);
    known.sort_unstable();
    let count = output.model.state_count();
    let known = Pairs::new(known.iter().copied(), count, count);
    let plain = proof.order.iter().copied();
    Simulation::new(output, output, plain, claim, Also::Derived(&known)).check_steps()?;
    Ok(known)
}

/// The claim that each listed input state is equivalent to its image.
struct Images<'a> {
    input: Side<'a>,
    output: Side<'a>,
    labels: Translation,
    order: Pairs,
    listing: Listing<'a>,
}

impl Images<'_> {
    /// What a visible step of the input is in the output, if that has the action.
    fn lift(&self, step: Step) -> Result<Option<Step>, String> {
        let (_, target) = self.listing.get(step.target)?;
        Ok(self.labels.actions[step.action.index()].map(|action| Step { action, target }))
    }

    /// Whether one of `answers`, which are sorted, is `step` or is above it in the order.
    fn is_answered(&self, step: Step, answers: &[Step]) -> bool {
        answers.binary_search(&step).is_ok()
            || self.order.leads_above(answers, step.action, step.target)
    }

    fn check_initial(&self) -> Result<(), String> {
        let step_to = |target| Step { action: ActionId::default(), target };
        let mut of_input = Vec::new();
        for &state in &self.input.model.initial {
            of_input.push(step_to(self.listing.get(state)?.1));
        }
        let mut of_output = Vec::from_iter(self.output.model.initial.iter().copied().map(step_to));
        of_input.sort_unstable();
        of_output.sort_unstable();
        for (lower, upper, name) in
            [(&of_input, &of_output, self.output.name), (&of_output, &of_input, self.input.name)]
        {
            if let Some(step) = lower.iter().find(|&&step| !self.is_answered(step, upper)) {
                let state = self.output.state(step.target);
                return Err(format!("{state} is not listed below an initial {name} state"));
            }
        }
        Ok(())
    }

    /// By induction on the silent steps before a visible one, `image` answers all weak steps.
    fn check_below(&self, state: StateId, image: StateId) -> Result<(), String> {
        let (input, output) = (self.input.model, self.output.model);
        for &step in input.graph.steps(state) {
            let answered = if self.input.is_silent(state, step) {
                let (_, lower) = self.listing.get(step.target)?;
                lower == image || self.order.contains(lower, image)
            } else {
                self.lift(step)?.is_some_and(|s| self.is_answered(s, output.graph.steps(image)))
            };
            if !answered {
                return Err(self.output.no_answer(image, self.input, state, step));
            }
        }
        Ok(())
    }

    /// Checks that each step of the image of `state` is the image of one of its weak steps. Where
    /// silent steps lead to a state that is listed earlier, that is known of its image already.
    fn check_above(&self, state: StateId, last_walk: &mut [Option<StateId>]) -> Result<(), String> {
        let (place, image) = self.listing.get(state)?;
        let (mut offers, mut earlier, mut walk) = (Vec::new(), Vec::new(), vec![state]);
        last_walk[state.index()] = Some(state);
        while let Some(source) = walk.pop() {
            for &step in self.input.model.graph.steps(source) {
                let (other_place, other_image) = self.listing.get(step.target)?;
                if !self.input.is_silent(source, step) {
                    offers.extend(self.lift(step)?);
                } else if other_place < place && other_image == image {
                    return Ok(());
                } else if other_place < place {
                    earlier.push(other_image);
                } else if last_walk[step.target.index()].replace(state) != Some(state) {
                    walk.push(step.target);
                }
            }
        }
        earlier.sort_unstable();
        earlier.dedup();
        let graph = &self.output.model.graph;
        let mut open = vec![true; graph.steps(image).len()];
        for offer in offers.iter().chain(earlier.iter().flat_map(|&other| graph.steps(other))) {
            if let Ok(at) = graph.steps(image).binary_search(offer) {
                open[at] = false;
            }
        }
        match open.iter().position(|&open| open) {
            Some(at) => {
                Err(self.input.no_answer(state, self.output, image, graph.steps(image)[at]))
            }
            None => Ok(()),
        }
    }
}
