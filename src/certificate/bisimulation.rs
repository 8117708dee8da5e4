//! The checker of version 3: the map from input states to their *images* is a bisimulation with
//! silent steps.
//!
//! A silent step that keeps the image is *inert*. Any other step of the input *lifts* to a step
//! between images. A step of an image is *firm* if each state with that image can take a step that
//! lifts to it, after inert ones. The map is a branching bisimulation if the lifted steps and the
//! steps of the images are all firm. It is a weak one if those that are not, the *open* steps, are
//! implied by paths of firm ones, since both models can follow such a path.
//!
//! A state with an inert step to an earlier line can do all that this line can. So only the others
//! walk their inert steps, and no cycle can support itself. Time is O(m log m) if a single state
//! walks in each silent cycle, and each other silent step leads to an earlier line.

use super::Variant;
use super::implied::{self, SILENT};
use super::labels::Translation;
use super::listing::Listing;
use super::side::Side;
use crate::error::show;
use crate::model::{ActionId, Graph, StateId, Step, Transition};

pub(super) fn check(
    input: Side<'_>,
    output: Side<'_>,
    images: &[(StateId, StateId)],
    variant: Variant,
) -> Result<(), String> {
    let map = Map::new(input, output, images, variant)?;
    map.check_initial()?;
    if variant.keeps_divergence {
        images.iter().try_for_each(|&(state, _)| map.check_divergence(state))?;
    }
    let mut open = map.missing_steps()?;
    let (order, firm) = map.firm_steps(&mut open)?;
    open.sort_unstable();
    open.dedup();
    let unanswered = match variant.is_weak {
        true => implied::first_unimplied(&order, &firm, &open)?,
        false => open.first().copied(),
    };
    unanswered.map_or(Ok(()), |step| Err(map.blame(step)))
}

/// The claim that each listed input state is bisimilar to its image.
struct Map<'a> {
    input: Side<'a>,
    output: Side<'a>,
    variant: Variant,
    labels: Translation,
    images: &'a [(StateId, StateId)],
    listing: Listing<'a>,
    /// The output's steps as the claim sees them, without the silent loops.
    steps: Graph,
    has_loop: Vec<bool>,
}

impl Variant {
    /// The action that the claim sees on `step`.
    fn action(self, side: Side<'_>, source: StateId, step: Step) -> ActionId {
        let set_of = &side.model.set_of;
        match self.hides_actions {
            true if set_of[source.index()] == set_of[step.target.index()] => SILENT,
            true => ActionId::default(),
            false if side.is_silent(source, step) => SILENT,
            false => step.action,
        }
    }
}

impl<'a> Map<'a> {
    fn new(
        input: Side<'a>,
        output: Side<'a>,
        images: &'a [(StateId, StateId)],
        variant: Variant,
    ) -> Result<Self, String> {
        let labels = Translation::new(input.model, output.model, [input.internal, output.internal]);
        let listing = Listing::new(input, output, images, &labels)?;
        let graph = &output.model.graph;
        let mut steps = Graph::with_capacity(graph.state_count(), graph.transition_count());
        let mut has_loop = Vec::with_capacity(graph.state_count());
        for state in graph.states() {
            let see = |&step| Step { action: variant.action(output, state, step), ..step };
            let (seen, silent_loop) =
                (graph.steps(state).iter().map(see), Step { action: SILENT, target: state });
            has_loop.push(seen.clone().any(|step| step == silent_loop));
            steps.push_state(seen.filter(|&step| step != silent_loop));
        }
        Ok(Map { input, output, variant, labels, images, listing, steps, has_loop })
    }

    /// What `step` lifts to, unless it is inert. It leaves `source`, whose image is `image`.
    #[inline]
    fn lift(&self, source: StateId, image: StateId, step: Step) -> Result<Option<Step>, String> {
        let (_, target) = self.listing.get(step.target)?;
        let action = match self.variant.action(self.input, source, step) {
            SILENT if target == image => return Ok(None),
            action if action == SILENT || self.variant.hides_actions => action,
            action => (self.labels.actions[action.index()])
                .ok_or_else(|| self.output.no_answer(image, self.input, source, step))?,
        };
        Ok(Some(Step { action, target }))
    }

    /// Where `step` is among all steps of the output, if `image` has it.
    fn find(&self, image: StateId, step: Step) -> Option<usize> {
        let at = self.steps.steps(image).binary_search_by_key(&step.key(), |own| own.key()).ok()?;
        Some(self.steps.span(image).start + at)
    }

    fn check_initial(&self) -> Result<(), String> {
        let (input, output) = (self.input.model, self.output.model);
        let [mut is_initial, mut is_image] = [(); 2].map(|()| vec![false; output.state_count()]);
        output.initial.iter().for_each(|state| is_initial[state.index()] = true);
        for &state in &input.initial {
            let (_, image) = self.listing.get(state)?;
            if !is_initial[image.index()] {
                return Err(format!(
                    "the image of initial {} is not initial",
                    self.input.state(state)
                ));
            }
            is_image[image.index()] = true;
        }
        match output.initial.iter().find(|state| !is_image[state.index()]) {
            Some(&state) => Err(format!(
                "initial {} is the image of no initial state",
                self.output.state(state)
            )),
            None => Ok(()),
        }
    }

    /// If the image has a silent loop, each of its states needs an inert step, so those never end.
    /// If it has none, each inert step must lead to an earlier line, so they do.
    fn check_divergence(&self, state: StateId) -> Result<(), String> {
        let (place, image) = self.listing.get(state)?;
        let mut latest = None;
        for &step in self.input.model.graph.steps(state) {
            if self.variant.action(self.input, state, step) == SILENT {
                let (other_place, other_image) = self.listing.get(step.target)?;
                latest = latest.max((other_image == image).then_some(other_place));
            }
        }
        let (name, number) = (|| self.input.state(state), image.index());
        match self.has_loop[image.index()] {
            true if latest.is_none() => Err(format!(
                "{} has no silent step within its image {number}, which has a silent loop",
                name()
            )),
            false if latest >= Some(place) => Err(format!(
                "{} may diverge, but its image {number} has no silent loop: \
                 a silent step within that image does not lead to an earlier line",
                name()
            )),
            true | false => Ok(()),
        }
    }

    /// The lifted steps that the output lacks.
    fn missing_steps(&self) -> Result<Vec<Transition>, String> {
        let mut missing = Vec::new();
        for &(state, image) in self.images {
            for &step in self.input.model.graph.steps(state) {
                let lifted = self.lift(state, image, step)?;
                let lacked = lifted.filter(|&step| self.find(image, step).is_none());
                missing.extend(lacked.map(|step| Transition { source: image, step }));
            }
        }
        Ok(missing)
    }

    /// The images in the order of their first lines, and their firm steps. Their other steps are
    /// added to `open`.
    fn firm_steps(&self, open: &mut Vec<Transition>) -> Result<(Vec<StateId>, Graph), String> {
        // How many walks have ended for each image, and how many of those found each of its steps.
        let mut walks = vec![0u32; self.steps.state_count()];
        let mut finds = vec![0u32; self.steps.transition_count()];
        let (mut order, mut walk, mut found) = (Vec::new(), Vec::new(), Vec::new());
        let mut last_walk = vec![None; self.input.model.state_count()];
        'lines: for (&(state, image), place) in self.images.iter().zip(0..) {
            found.clear();
            walk.clear();
            walk.push(state);
            last_walk[state.index()] = Some(state);
            while let Some(source) = walk.pop() {
                for &step in self.input.model.graph.steps(source) {
                    if let Some(lifted) = self.lift(source, image, step)? {
                        found.extend(self.find(image, lifted));
                    } else if self.listing.get(step.target)?.0 < place {
                        continue 'lines;
                    } else if last_walk[step.target.index()].replace(state) != Some(state) {
                        walk.push(step.target);
                    }
                }
            }
            found.sort_unstable();
            found.dedup();
            found.iter().for_each(|&at| finds[at] += 1);
            // The first line of an image has nothing to rest on, so its walk always ends.
            order.extend((walks[image.index()] == 0).then_some(image));
            walks[image.index()] += 1;
        }

        let mut firm = Graph::with_capacity(walks.len(), finds.len());
        for (source, walks) in self.steps.states().zip(walks) {
            let steps = self.steps.steps(source).iter().zip(&finds[self.steps.span(source)]);
            let doubtful = steps.clone().filter(|&(_, &finds)| finds < walks);
            open.extend(doubtful.map(|(&step, _)| Transition { source, step }));
            firm.push_state(steps.filter(|&(_, &finds)| walks > 0 && finds == walks).map(|s| *s.0));
        }
        Ok((order, firm))
    }

    /// Says which step of which model has no answer, given the open step that stands for it.
    fn blame(&self, Transition { source: image, step: open }: Transition) -> String {
        let Map { input, output, .. } = *self;
        let is_open =
            |&&own: &&Step| Step { action: self.variant.action(output, image, own), ..own } == open;
        if let Some(step) = output.model.graph.steps(image).iter().find(is_open) {
            return format!(
                "not every input state with the image {} answers its step {} to state {}",
                image.index(),
                show(output.model.action(step.action)),
                step.target.index(),
            );
        }
        let members = self.images.iter().filter(|line| line.1 == image).map(|line| line.0);
        let (state, &step) = members
            .flat_map(|state| input.model.graph.steps(state).iter().map(move |step| (state, step)))
            .find(|&(state, &step)| self.lift(state, image, step) == Ok(Some(open)))
            .expect("an open step that the output lacks was lifted from the input");
        output.no_answer(image, input, state, step)
    }
}
