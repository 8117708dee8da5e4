//! Large models that are abstracted first and reduced afterwards, as `large/jobs.tsv` lists them.

use crate::common::data_dir;
use crate::scratch::Scratch;

#[test]
#[ignore = "needs SIMQ_DATA"]
fn every_job_gives_the_listed_sizes() {
    let scratch = Scratch::empty();
    std::os::unix::fs::symlink(data_dir().canonicalize().unwrap(), scratch.path("data")).unwrap();
    let table = scratch.read("data/large/jobs.tsv");
    let mut rows = table.lines().map(|line| Vec::from_iter(line.split('\t')));
    let head =
        ["name", "file", "flags", "bisim_states", "bisim_transitions", "states", "transitions"];
    assert_eq!(rows.next().unwrap(), head);
    assert!(rows.clone().count() > 0);
    for row in rows {
        for (relation, listed) in [("-e bisim", &row[3..5]), ("", &row[5..7])] {
            let command = format!("simq reduce {relation} data/{} {}", row[1], row[2]);
            let (states, transitions) = scratch.size(&command);
            assert_eq!([states, transitions].map(|size| size.to_string()), listed, "{command}");
        }
    }
}
