//! mata and Spot, through their Python bindings and `peers.py`.

use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;

use crate::measure::{Command, Ending};
use crate::trial::Trial;

pub struct Peer {
    name: &'static str,
    /// `None` if no interpreter has its module.
    python: Option<OsString>,
}

impl Peer {
    pub fn mata() -> Peer {
        Peer::find("mata", "libmata", "SIMQ_MATA_PYTHON")
    }

    pub fn spot() -> Peer {
        Peer::find("spot", "spot", "SIMQ_SPOT_PYTHON")
    }

    fn find(name: &'static str, module: &str, variable: &str) -> Peer {
        let python = std::env::var_os(variable).unwrap_or("python3".into());
        let has_it =
            Command::new(&python).with("-c").with(format!("import {module}")).output().is_ok();
        if !has_it {
            eprintln!("{} lacks {module}, so that is left out; set {variable}", python.display());
        }
        Peer { name, python: has_it.then_some(python) }
    }

    /// Runs a job as `tool`, and returns its answer if it finished. The trial gets the time of the
    /// job alone, without starting and reading.
    pub fn run(
        &self,
        trial: &mut Trial,
        tool: &str,
        job: &str,
        files: &[&Path],
    ) -> Result<Option<String>> {
        let Some(python) = &self.python else { return Ok(None) };
        let command =
            Command::new(python).with_all(["-c", include_str!("peers.py"), self.name, job]);
        trial.measure(tool, command.with_all(files))?;
        let run = trial.row.runs.get_mut(tool).expect("it has run");
        let said = |key| run.said.lines().find_map(|line| line.strip_prefix(key));
        let (ready, done) = (said("ready "), said("done ").and_then(|rest| rest.split_once(' ')));
        match ready {
            Some(seconds) => run.cost.cpu -= seconds.parse::<f64>()?,
            None => run.ending = Ending::Failed,
        }
        run.cost.wall = done.map_or(Ok(run.cost.cpu), |(seconds, _)| seconds.parse())?;
        Ok(done.map(|(_, answer)| answer.into()))
    }
}
