//! Checks that each open step is implied by a path `silent* a silent*` of firm steps.
//!
//! Silent steps must have no cycle. It is then enough that a path of *other* steps, firm or open,
//! implies each open step: those start later or end earlier in the order of silent steps, so they
//! are implied by induction. That keeps the path short where many states share an implied step.
//!
//! The path is searched from both ends in turn, breadth first. Long silent paths cost little, since
//! the firm silent steps are laid out in *tracks*: whoever reaches a state has reached the rest of its
//! track, and finds the steps that leave that stretch by binary search. The worst case is still a
//! search of the whole graph for each open step.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rayon::prelude::*;

use crate::model::{ActionId, Graph, StateId, Step, Transition};

/// The action of a silent step here. No model has an action with this id.
pub(super) const SILENT: ActionId = ActionId(u32::MAX);
/// So many searches are worth a task on another thread.
const GRAIN: usize = 4096;

/// The first of `open` that is not implied. No step is both firm and open. `order` has the sources
/// of both kinds, and must have each after the targets of its silent steps.
pub(super) fn first_unimplied(
    order: &[StateId],
    firm: &Graph,
    open: &[Transition],
) -> Result<Option<Transition>, String> {
    if open.is_empty() {
        return Ok(None);
    }
    let mut rank = vec![None; firm.state_count()];
    order.iter().zip(0u32..).for_each(|(state, at)| rank[state.index()] = Some(at));
    let steps = firm.transitions().chain(open.iter().copied());
    for Transition { source, step } in steps.clone() {
        let (from, to) = (source.index(), step.target.index());
        if rank[to].is_none() {
            return Ok(Some(Transition { source, step }));
        } else if step.action == SILENT && rank[to] >= rank[from] {
            return Err(format!(
                "a silent step leads from the image {from} to {to}, which must be listed first"
            ));
        }
    }

    let (mut states, track_of) = tracks(order, firm);
    let forward = Direction::new(&states, &track_of, steps.clone());
    states.reverse();
    let backward = Direction::new(&states, &track_of, steps.map(turned));
    let first_of = |open: &[Transition]| {
        let mut searches = [&forward, &backward].map(Search::new);
        open.iter().copied().find(|&step| !is_implied(step, &mut searches))
    };
    if open.len() <= GRAIN {
        return Ok(first_of(open));
    }
    Ok(open.par_chunks(GRAIN.max(open.len() / 64)).find_map_first(first_of))
}

fn turned(Transition { source, step }: Transition) -> Transition {
    Transition { source: step.target, step: Step { target: source, ..step } }
}

/// The states of `order` track by track, and the track of each. Within a track, each state has a firm
/// silent step to the next. The longest paths are laid first, so that nothing cuts them up.
fn tracks(order: &[StateId], firm: &Graph) -> (Vec<StateId>, Vec<Option<u32>>) {
    let successors = |state| firm.steps_by(state, SILENT).iter().map(|step| step.target);
    let mut height = vec![0u32; firm.state_count()];
    for &state in order {
        height[state.index()] = successors(state).map(|s| height[s.index()] + 1).max().unwrap_or(0);
    }
    let mut starts = order.to_vec();
    starts.sort_by_key(|state| Reverse(height[state.index()]));
    let (mut states, mut track_of) = (Vec::new(), vec![None; firm.state_count()]);
    let mut count = 0;
    for start in starts {
        let mut next = track_of[start.index()].is_none().then_some(start);
        count += u32::from(next.is_some());
        while let Some(state) = next {
            states.push(state);
            track_of[state.index()] = Some(count - 1);
            let free = successors(state).filter(|s| track_of[s.index()].is_none());
            next = free.max_by_key(|s| height[s.index()]);
        }
    }
    (states, track_of)
}

/// A step whose source is given by its position on the tracks.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Exit {
    action: ActionId,
    position: u32,
    target: StateId,
}

/// The steps, all forwards or all backwards. Positions rise along each track.
struct Direction {
    /// Each state's track and position.
    places: Vec<(u32, u32)>,
    /// The position after each track.
    ends: Vec<u32>,
    /// Sorted, and without the silent steps along the tracks.
    exits: Vec<Exit>,
    /// For each position, where the silent exits from there on start.
    silent_from: Vec<usize>,
}

impl Direction {
    fn new(
        states: &[StateId],
        track_of: &[Option<u32>],
        steps: impl Iterator<Item = Transition>,
    ) -> Direction {
        let mut places = vec![(0, 0); track_of.len()];
        let mut ends =
            vec![0; track_of.iter().flatten().max().map_or(0, |&last| last as usize + 1)];
        for (state, position) in states.iter().zip(0..) {
            let track = track_of[state.index()].unwrap_or_default();
            places[state.index()] = (track, position);
            ends[track as usize] = position + 1;
        }
        let exit = |Transition { source, step: Step { action, target } }| {
            let (track, position) = places[source.index()];
            let is_along = action == SILENT && places[target.index()] == (track, position + 1);
            (!is_along).then_some(Exit { action, position, target })
        };
        let mut exits = Vec::from_iter(steps.filter_map(exit));
        exits.sort_unstable();
        let from =
            |position| exits.partition_point(|e| (e.action, e.position) < (SILENT, position));
        let silent_from = (0..=states.len() as u32).map(from).collect();
        Direction { places, ends, exits, silent_from }
    }
}

/// Whether a path of other steps leads from the source of `step` to its target, with its action.
fn is_implied(step: Transition, [near, far]: &mut [Search<'_>; 2]) -> bool {
    let (mut near, mut far) = (near, far);
    let actions = usize::from(step.step.action != SILENT);
    near.start(step);
    far.start(turned(step));
    if far.has_reached(step.source, actions) {
        return true;
    }
    while let Some((state, taken)) = near.next() {
        if far.has_reached(state, actions - taken) {
            return true;
        }
        near.visit(state, taken);
        std::mem::swap(&mut near, &mut far);
    }
    false
}

/// A search in one direction. It reaches each state after no visible step, or after one.
struct Search<'a> {
    direction: &'a Direction,
    /// For each track, the first position that is reached in each of those two ways.
    reached: Vec<[u32; 2]>,
    touched: Vec<usize>,
    /// Exits to follow, each with the number of visible steps that are taken by then.
    queue: VecDeque<(&'a [Exit], usize)>,
    /// The step that is to be implied, and all exits with its action if that is visible.
    own: Exit,
    visible: &'a [Exit],
}

impl<'a> Search<'a> {
    fn new(direction: &'a Direction) -> Self {
        let reached = direction.ends.iter().map(|&end| [end; 2]).collect();
        let (touched, queue, own, visible) = Default::default();
        Search { direction, reached, touched, queue, own, visible }
    }

    /// Forgets the last search, and begins one for a path in the place of this step.
    fn start(&mut self, Transition { source, step: Step { action, target } }: Transition) {
        let Direction { places, ends, exits, silent_from } = self.direction;
        self.touched.drain(..).for_each(|track| self.reached[track] = [ends[track]; 2]);
        self.queue.clear();
        self.own = Exit { action, position: places[source.index()].1, target };
        let visible = &exits[..silent_from[0]];
        let rest = &visible[visible.partition_point(|exit| exit.action < action)..];
        self.visible = &rest[..rest.partition_point(|exit| exit.action == action)];
        self.visit(source, 0);
    }

    fn has_reached(&self, state: StateId, taken: usize) -> bool {
        let (track, position) = self.direction.places[state.index()];
        self.reached[track as usize][taken] <= position
    }

    fn visit(&mut self, state: StateId, taken: usize) {
        let Direction { places, exits, silent_from, .. } = self.direction;
        let (track, from) = places[state.index()];
        let until = self.reached[track as usize][taken];
        if from >= until {
            return;
        }
        self.reached[track as usize][taken] = from;
        self.touched.push(track as usize);
        if taken == 0 {
            let at = |position| self.visible.partition_point(|exit| exit.position < position);
            self.queue.push_back((&self.visible[at(from)..at(until)], 1));
        }
        self.queue
            .push_back((&exits[silent_from[from as usize]..silent_from[until as usize]], taken));
    }

    /// Follows one more exit. Those of the next state on a track wait for their turn.
    fn next(&mut self) -> Option<(StateId, usize)> {
        loop {
            let (exits, taken) = self.queue.pop_front()?;
            let Some((exit, rest)) = exits.split_first() else { continue };
            match rest.first() {
                Some(next) if next.position == exit.position => {
                    self.queue.push_front((rest, taken))
                }
                Some(_) => self.queue.push_back((rest, taken)),
                None => {}
            }
            if *exit != self.own {
                return Some((exit.target, taken));
            }
        }
    }
}
