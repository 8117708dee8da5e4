//! The real models, for the ignored tests.

use simq::{Model, ReadOptions};

/// The model and the columns of each row of a table in the corpus. Column 0 names the model.
pub fn rows(table: &str) -> impl Iterator<Item = (Model, Vec<String>)> {
    let folder = super::data_dir().join("corpus");
    let text = std::fs::read_to_string(folder.join(table)).unwrap();
    let rows: Vec<Vec<String>> =
        text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect();
    assert!(!rows.is_empty());
    rows.into_iter().map(move |row| {
        let path = folder.join(format!("{}.aut", row[0]));
        (simq::read_file(path, &ReadOptions::default()).unwrap().model, row)
    })
}
