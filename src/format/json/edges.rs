//! From the links as they are written to the edges of the document.

use rustc_hash::FxHashSet;

use super::canonical::unquoted;
use super::links::{ABSENT, Link, Links};
use crate::error::{Result, show};
use crate::format::Notes;
use crate::format::attributed::{Document, Meaning, promote_only_text};
use crate::format::diagram::{Edge, NodeId, reserve_edges};
use crate::warning::{Warning, WarningKind};

impl Links {
    /// Drops each link that names a labelled one again and has no label itself. NetworkX reads the
    /// two as one edge: in a multigraph if their keys are the same, and in any other always.
    pub(super) fn drop_restated(&mut self, multigraph: bool, notes: &mut Notes) {
        let has_keys = self.has_keys();
        let identity = |link: &Link| match link.key {
            _ if !multigraph => Some((link.ends, ABSENT)),
            ABSENT => None,
            key => has_keys.then_some((link.ends, key)),
        };
        if !self.all.iter().any(|link| link.action == ABSENT && identity(link).is_some()) {
            return;
        }
        let labelled = self.all.iter().filter(|link| link.action != ABSENT);
        let labelled: FxHashSet<_> = labelled.map(identity).filter(Option::is_some).collect();
        let count = self.all.len();
        self.all.retain(|link| link.action != ABSENT || !labelled.contains(&identity(link)));
        if self.all.len() < count {
            let why = if multigraph { "they have the same key" } else { "\"multigraph\" is false" };
            notes.warnings.push(Warning::new(
                WarningKind::Ambiguous,
                format!(
                    "a link without a label is read as the same transition as a labelled one \
                     with the same ends, since {why}"
                ),
            ));
        }
    }

    /// Adds the edges and their attributes to `document`. `nodes` has the node for each mention.
    pub(super) fn finish(
        mut self,
        nodes: &[Option<NodeId>],
        document: &mut Document,
        notes: &mut Notes,
    ) -> Result<()> {
        if let Some(list) = self.listed {
            let list = show(self.texts.lists().get(list as usize));
            let text =
                format!("the list {list} is read as one action; give each a link of its own");
            notes.warnings.push(Warning::new(WarningKind::Ambiguous, text));
        }
        // An attribute that is always null or empty cannot be the one with the actions.
        self.columns.keys.iter_mut().for_each(|key| key.textual &= key.unread);
        if let Some(key) = promote_only_text(&mut self.columns.keys) {
            key.unread = false;
            document.promoted = Some(key.name.clone());
            let links = self.all.iter_mut().chain([&mut self.default]);
            links.for_each(|link| link.action = link.other);
        }
        let Document { edges, edge_names, undirected, .. } = document;
        edge_names.are_keys = self.has_keys();
        reserve_edges(edges, self.all.len() * if *undirected { 2 } else { 1 })?;
        let mut buffer = Vec::new();
        for link in &self.all {
            let [Some(source), Some(target)] = link.ends.map(|end| nodes[end as usize]) else {
                return Err(self.mentions.dangling(link.ends, nodes));
            };
            let label = [link.action, self.default.action].into_iter().find(|&a| a != ABSENT);
            let label = label.unwrap_or(0);
            let name = (label == 0 && link.key != ABSENT)
                .then(|| unquoted(self.texts.lists().get(link.key as usize), &mut buffer));
            let back = (*undirected && source != target).then_some((target, source));
            for (source, target) in [(source, target)].into_iter().chain(back) {
                edge_names.add(edges.len(), name.unwrap_or_default());
                edges.push(Edge { source, target, label });
            }
        }
        if edges.iter().all(|e| e.label == 0) {
            let colours = self.columns.keys.iter_mut().filter(|key| key.meaning == Meaning::Aside);
            colours.for_each(|key| key.unread = true);
        }
        *undirected &= !edges.is_empty();
        document.actions = self.texts;
        document.keys.extend(self.columns.keys);
        Ok(())
    }
}
