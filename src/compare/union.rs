//! The reachable parts of two models side by side, over one table of labels. Linear time, but for
//! the sorting of the labels.
//!
//! An action of the union is a tag byte and a text, so that the matched internal actions can never
//! be taken for a visible action of either model, whatever that is called.

use std::borrow::Cow;

use crate::error::{Error, Result, show};
use crate::model::automaton::{Alphabet, Signature};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{ActionId, Graph, Interner, Lists, Model, Names, PropositionId, StateId, Step};
use crate::relation::{Family, Relation, Unseen};
use crate::symbolic;
use crate::warning::{Warning, WarningKind};

const INTERNAL: &[u8] = &[0];
const VISIBLE: u8 = 1;
/// How a formula spells the steps of an automaton that read no letter.
const EPSILON: &[u8] = "ε".as_bytes();

/// The text of one of the union's actions, or `None` for the matched internal action.
pub(super) fn visible_text(action: &[u8]) -> Option<&[u8]> {
    action.strip_prefix(&[VISIBLE])
}

/// The union's action for a label that is not the matched internal action.
pub(super) fn visible(text: &[u8]) -> Vec<u8> {
    [&[VISIBLE], text].concat()
}

/// Two models as one.
pub(super) struct Union<'a> {
    /// The inputs. If both have formulas, their letters are the classes that they have in common.
    sides: [Cow<'a, Model>; 2],
    pub(super) model: Model,
    /// The state of `model` for each reachable state of each side.
    pub(super) images: [Vec<StateId>; 2],
    /// Each side's spelling of the matched internal action, if it uses that.
    pub(super) internal: [Option<&'a [u8]>; 2],
    /// Whether every action of both sides has become the internal one.
    pub(super) hides_actions: bool,
    /// Whether the internal action is ε, and no proposition but acceptance counts.
    reads_words: bool,
}

impl<'a> Union<'a> {
    pub(super) fn new(inputs: [&'a Model; 2], relation: Relation) -> Result<Self> {
        let aligned = symbolic::align(inputs)?;
        let sides = aligned.each_ref().map(Cow::as_ref);
        let transitions = sides[0].transition_count() + sides[1].transition_count();
        if transitions > MAX_TRANSITIONS {
            return Err(Error::TooLarge(format!(
                "the two models together have more than the limit of {MAX_TRANSITIONS} transitions"
            )));
        }
        let reads_words = matches!(relation.definition().family, Family::Language(_));
        let internal = match reads_words {
            true => inputs.map(|own| own.actions().any(|a| own.is_epsilon(a)).then_some(EPSILON)),
            false => internal_actions(inputs, relation)?,
        };
        let hides_actions = relation.unseen() == Unseen::All;
        let (actions, action_ids) = merge(|side, each| {
            for (action, text) in sides[side].actions().zip(sides[side].actions.iter()) {
                let is_internal = match reads_words {
                    true => sides[side].is_epsilon(action),
                    false => hides_actions || Some(text) == internal[side],
                };
                if is_internal {
                    each(INTERNAL);
                } else {
                    each(&visible(text));
                }
            }
        });
        let (propositions, proposition_ids) =
            merge(|side, each| sides[side].propositions.iter().for_each(each));
        let (proposition_sets, set_ids) = merge(|side, each| {
            let rename = |id: &PropositionId| PropositionId(proposition_ids[side][id.index()]);
            for set in sides[side].proposition_sets.iter() {
                each(&set.iter().map(rename).collect::<Vec<_>>());
            }
        });

        let states = sides[0].state_count() + sides[1].state_count();
        let mut graph = Graph::with_capacity(states, transitions);
        let mut set_of = Vec::with_capacity(states);
        let mut initial = Vec::new();
        let images = [0, 1].map(|side| {
            let model = sides[side];
            let reachable = model.graph.reachable(&model.initial);
            let mut next = graph.state_count();
            let numbers = reachable.iter().map(|&kept| {
                next += usize::from(kept);
                StateId::new(next - usize::from(kept))
            });
            let image: Vec<StateId> = numbers.collect();
            for state in model.states().filter(|state| reachable[state.index()]) {
                set_of.push(set_ids[side][model.set_of[state.index()] as usize]);
                graph.push_state(model.graph.steps(state).iter().map(|step| Step {
                    action: ActionId(action_ids[side][step.action.index()]),
                    target: image[step.target.index()],
                }));
            }
            initial.extend(model.initial.iter().map(|state| image[state.index()]));
            image
        });
        let mut used = Lists::default();
        for action in graph.compact_actions(actions.len()) {
            used.push(actions.get(action.index()));
        }
        let model = Model {
            propositions,
            proposition_sets,
            set_of,
            internal: Some(INTERNAL.to_vec()),
            ..Model::unlabelled(graph, used, initial, Names::Numbers(0))
        };
        Ok(Union { sides: aligned, model, images, internal, hides_actions, reads_words })
    }

    pub(super) fn sides(&self) -> [&Model; 2] {
        self.sides.each_ref().map(Cow::as_ref)
    }

    /// The side and the input's state for each state of `model`.
    pub(super) fn origins(&self) -> Vec<(usize, StateId)> {
        // A state that is not reachable has the image of the next one that is, so the last one counts.
        let mut origins = vec![(0, StateId::default()); self.model.state_count() + 1];
        for (side, images) in self.images.iter().enumerate() {
            let states = self.sides[side].states().zip(images);
            states.for_each(|(state, image)| origins[image.index()] = (side, state));
        }
        origins.pop();
        origins
    }

    /// The signature for a part of the model on `side`, whose letters are those of the union.
    pub(super) fn signature(&self, side: usize) -> Option<Box<Signature>> {
        let own = self.sides[side].signature.as_ref()?;
        let alphabet = match &own.alphabet {
            Alphabet::Variables(_) => Alphabet::Variables(symbolic::variables(self.sides())),
            letters @ Alphabet::Letters(_) => letters.clone(),
        };
        Some(Box::new(Signature::new(own.words, own.condition.clone(), alphabet)))
    }

    /// The initial states of each side, as states of `model`.
    pub(super) fn initial_states(&self) -> [Vec<StateId>; 2] {
        let (first, second) = self.model.initial.split_at(self.sides[0].initial.len());
        [first.to_vec(), second.to_vec()]
    }

    /// Notes on how the labels match. A poor match is worth a note only as the cause of a "no".
    pub(super) fn warnings(&self, holds: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let [Some(first), Some(second)] = self.internal
            && first != second
        {
            let text = format!(
                "the internal action is {} in the first model and {} in the second; they are taken as the same",
                show(first),
                show(second)
            );
            let warning = Warning::new(WarningKind::InternalAction, text);
            warnings.push(warning.with_advice("--rename i=tau confirms that"));
        }
        if holds {
            return warnings;
        }
        let sides = self.sides();
        let actions = [0, 1].map(|side| {
            let is_visible = |&action: &ActionId| match self.reads_words {
                true => !sides[side].is_epsilon(action),
                false => Some(sides[side].action(action)) != self.internal[side],
            };
            sides[side].actions().filter(is_visible).map(|id| sides[side].action(id)).collect()
        });
        // An automaton without letters is no sign of another spelling, and formulas have none.
        let is_spelled = sides.iter().all(|model| model.variables().is_none())
            && !(self.reads_words && actions.iter().any(Vec::is_empty));
        if is_spelled && !self.hides_actions {
            warnings.extend(poor_overlap("actions", &actions));
        }
        if !self.reads_words {
            let propositions = sides.map(|model| model.propositions.iter().collect());
            warnings.extend(poor_overlap("propositions", &propositions));
        }
        warnings
    }
}

/// The action of each model that is to be matched as the internal one.
///
/// The strong relations need no internal action. They match by text alone unless each model has
/// one for certain, which a model with both `tau` and `i` has not.
fn internal_actions(sides: [&Model; 2], relation: Relation) -> Result<[Option<&[u8]>; 2]> {
    let found =
        sides.map(|model| Ok::<_, Error>(model.internal_action()?.map(|id| model.action(id))));
    match (relation.unseen(), found) {
        (Unseen::Internal, [first, second]) => Ok([first?, second?]),
        (Unseen::None, [Ok(Some(first)), Ok(Some(second))]) => Ok([Some(first), Some(second)]),
        (Unseen::None | Unseen::All, _) => Ok([None, None]),
    }
}

/// The sorted table of the lists that `lists(side, each)` passes to `each`, and their numbers in it.
fn merge<T: Copy + Ord + std::hash::Hash>(
    lists: impl Fn(usize, &mut dyn FnMut(&[T])),
) -> (Lists<T>, [Vec<u32>; 2]) {
    let mut table = Interner::default();
    let numbers = [0, 1].map(|side| {
        let mut numbers = Vec::new();
        lists(side, &mut |list| numbers.push(table.intern(list)));
        numbers
    });
    let (sorted, rank) = table.into_sorted();
    (sorted, numbers.map(|numbers| numbers.iter().map(|&number| rank[number]).collect()))
}

/// A note if fewer than half of the smaller of two sorted sets of labels, or none, are in the other.
fn poor_overlap(kind: &str, labels: &[Vec<&[u8]>; 2]) -> Option<Warning> {
    let only = |side: usize| {
        labels[side].iter().filter(move |label| labels[1 - side].binary_search(label).is_err())
    };
    let (first, second) = (labels[0].len(), labels[1].len());
    let shared = first - only(0).count();
    if first + second == 0 || 2 * shared >= first.min(second).max(1) {
        return None;
    }
    let mut note = format!(
        "the {kind} of the two models hardly overlap: the first has {first}, the second {second}, and they share {shared}"
    );
    for (side, name) in ["first", "second"].into_iter().enumerate() {
        if let Some(label) = only(side).next() {
            note += &format!("; only the {name} has {}", show(label));
        }
    }
    Some(Warning::new(WarningKind::DifferentLabels, note))
}
