//! The lines `S = T` of versions 2 and 3, which give input states their *images* in the output.

use super::labels::Translation;
use super::side::Side;
use crate::model::StateId;

/// For each listed input state, its place in the list and its image.
pub(super) struct Listing<'a> {
    input: Side<'a>,
    lines: Vec<Option<(u32, StateId)>>,
}

impl<'a> Listing<'a> {
    /// Fails unless each state exists, is listed once, and has the propositions of its image.
    pub(super) fn new(
        input: Side<'a>,
        output: Side<'_>,
        images: &[(StateId, StateId)],
        labels: &Translation,
    ) -> Result<Self, String> {
        let mut lines = vec![None; input.model.state_count()];
        for (&(state, image), place) in images.iter().zip(0..) {
            input.require(state)?;
            output.require(image)?;
            if lines[state.index()].replace((place, image)).is_some() {
                return Err(format!("{} is listed twice", input.state(state)));
            }
            let set = labels.proposition_sets[input.model.set_of[state.index()] as usize];
            if set != Some(output.model.set_of[image.index()]) {
                let (state, image) = (input.state(state), output.state(image));
                return Err(format!("{state} and {image} have different propositions"));
            }
        }
        Ok(Listing { input, lines })
    }

    /// The place and the image of `state`, which must be listed.
    #[inline]
    pub(super) fn get(&self, state: StateId) -> Result<(u32, StateId), String> {
        self.lines[state.index()].ok_or_else(|| format!("{} has no image", self.input.state(state)))
    }
}
