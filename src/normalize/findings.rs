//! The warnings of the steps that work on several models at once.

use crate::error::{Result, show};
use crate::model::Model;
use crate::warning::{Warning, WarningKind};

#[derive(Debug, Default)]
pub(super) struct Findings {
    /// Warnings on the names and patterns, which concern all models.
    pub(super) shared: Vec<Warning>,
    /// Warnings on one model, with its index.
    pub(super) own: Vec<(usize, Warning)>,
    /// The first of `shared` whose cause takes more out of the models than the user meant to, so
    /// that models that differ could pass for equivalent.
    pub(super) slip: Option<Warning>,
}

impl Findings {
    /// Takes a step on one model, and returns all its warnings.
    pub(super) fn of(
        model: &mut Model,
        step: impl FnOnce(&mut [&mut Model], &mut Findings) -> Result<()>,
    ) -> Result<Vec<Warning>> {
        let mut findings = Findings::default();
        step(&mut [model], &mut findings)?;
        findings.shared.extend(findings.own.into_iter().map(|(_, warning)| warning));
        Ok(findings.shared)
    }

    /// Notes that the last shared warning is about a slip.
    pub(super) fn mark_slip(&mut self) {
        self.slip = self.slip.take().or_else(|| self.shared.last().cloned());
    }
}

/// A warning that says `fact` about the value of an option. The command line calls the value by
/// its `flag`, and the library by the `noun`.
pub(super) fn unmatched([noun, flag]: [&str; 2], value: &[u8], fact: &str) -> Warning {
    let value = show(value);
    Warning::new(WarningKind::Unmatched, format!("the {noun} {value} {fact}"))
        .with_flags(format!("{flag} {value} {fact}"))
}
