//! The end of the file: what can be checked only then, and the warnings about its XML.

use super::state::Parser;
use crate::error::{Result, show};
use crate::format::Notes;
use crate::format::attributed::Document;
use crate::warning::{Warning, WarningKind};

impl Parser<'_, '_> {
    pub(super) fn finish(mut self, notes: &mut Notes) -> Result<Document> {
        if !self.open.is_empty() {
            return Err(self.xml.error("expected </graphml>, but the file ends; is it cut short?"));
        }
        if !self.has_graph {
            return Err(self.xml.error("expected <graphml> with a <graph> in it"));
        }
        if let Some(&(node, position)) =
            self.awaited.iter().find(|(node, _)| !self.declared[node.index()])
        {
            let id = show(self.document.names.get(node));
            return Err(
                position.error(format!("expected the id of a node, but no <node> has the id {id}"))
            );
        }
        self.drop_groups();
        self.find_initial()?;
        self.warn(notes);
        Ok(Document { keys: self.keys.all, ..self.document })
    }

    /// A node that only groups others is no state.
    fn drop_groups(&mut self) {
        if !self.groups.is_empty() {
            let mut is_state = vec![true; self.document.names.len()];
            self.groups.iter().for_each(|group| is_state[group.index()] = false);
            let ends = self.document.edges.iter().flat_map(|edge| [edge.source, edge.target]);
            ends.for_each(|node| is_state[node.index()] = true);
            self.document.states.retain(|node| is_state[node.index()]);
        }
    }

    /// What a nested graph calls initial is where it is entered, so the outer graph prevails.
    fn find_initial(&mut self) -> Result<()> {
        if let Some((id, position, _)) = self.initial.iter().max_by_key(|(_, _, nested)| !nested) {
            let Document { names, states, initial, .. } = &mut self.document;
            let node = names.find(id).filter(|node| states.contains(node));
            initial.push(node.ok_or_else(|| {
                position.error(format!("expected the id of the initial state, found {}", show(id)))
            })?);
        }
        Ok(())
    }

    fn warn(&self, notes: &mut Notes) {
        if self.has_nested_graph {
            notes.warnings.push(Warning::new(
                WarningKind::Ambiguous,
                "nested graphs are read as one graph; \
                 a node that holds a graph is a state only if it has edges of its own",
            ));
        }
        if self.has_backward_arrow {
            notes.warnings.push(Warning::new(
                WarningKind::Ambiguous,
                "an edge with an arrowhead at its source is still read as one transition, \
                 from its source to its target",
            ));
        }
        self.stray.warn("XML", "; in GraphML, values go in <data> elements", notes);
        if let Some(key) = &self.keys.misplaced {
            notes.warnings.push(Warning::new(
                WarningKind::Ignored,
                format!("data for the key {} is skipped where that key does not apply", show(key)),
            ));
        }
    }
}
