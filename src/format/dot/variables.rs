//! The attributes of nodes that the caller observes by name, such as TChecker's `vloc`.
//!
//! A node refers to a list of them. Lists never change, so nodes can share that of a default.

use super::style::{Text, VariablesId, last_id};
use crate::error::Result;
use crate::format::ReadOptions;
use crate::format::diagram::labels::is_one_of;
use crate::model::{Interner, Lists};

/// The attributes that give propositions without being asked for.
const READ_ANYWAY: &[&str] = &["label", "xlabel", "accepting", "simq_propositions"];

/// An index into the names, and the value.
pub(super) type Variable = (usize, Text);

#[derive(Default)]
pub(super) struct Variables {
    options: ReadOptions,
    names: Interner<u8>,
    lists: Lists<Variable>,
}

impl Variables {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Variables { options: options.clone(), ..Variables::default() }
    }

    #[inline]
    pub(super) fn are_asked_for(&self, name: &[u8]) -> bool {
        self.options.asks_for(name) && !is_one_of(name, READ_ANYWAY)
    }

    pub(super) fn names(&self) -> &Lists<u8> {
        self.names.lists()
    }

    pub(super) fn of(&self, list: Option<VariablesId>) -> &[Variable] {
        list.map_or(&[], |id| self.lists.get(id.0.get() as usize - 1))
    }

    /// The list `old`, with `name` set to `value`.
    pub(super) fn with(
        &mut self,
        old: Option<VariablesId>,
        name: &[u8],
        value: Text,
    ) -> Result<Option<VariablesId>> {
        let variable = (self.names.intern(name), value);
        self.push(vec![variable], old)
    }

    /// The variables of `new`, and those of `old` that have other names.
    #[inline]
    pub(super) fn overlay(
        &mut self,
        new: Option<VariablesId>,
        old: Option<VariablesId>,
    ) -> Result<Option<VariablesId>> {
        if new.is_none() || old.is_none() {
            return Ok(new.or(old));
        }
        self.push(self.of(new).to_vec(), old)
    }

    fn push(
        &mut self,
        mut list: Vec<Variable>,
        old: Option<VariablesId>,
    ) -> Result<Option<VariablesId>> {
        list.extend(self.of(old));
        list.sort_by_key(|variable| variable.0);
        list.dedup_by_key(|variable| variable.0);
        self.lists.push(&list);
        Ok(Some(VariablesId(last_id(self.lists.len(), "observed attributes")?)))
    }
}
