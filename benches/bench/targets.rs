//! Ratios between runs, and the targets that they are held to.

use crate::report::{Report, judged, number, pass_or_miss};
use crate::trial::Row;

#[derive(Clone, Copy)]
pub enum Bound {
    Above(f64),
    AtLeast(f64),
    AtMost(f64),
    Below(f64),
}

impl Bound {
    fn holds(self, ratio: f64) -> bool {
        match self {
            Bound::Above(bound) => ratio > bound,
            Bound::AtLeast(bound) => ratio >= bound,
            Bound::AtMost(bound) => ratio <= bound,
            Bound::Below(bound) => ratio < bound,
        }
    }

    fn text(self) -> String {
        match self {
            Bound::Above(bound) => format!("above {bound}"),
            Bound::AtLeast(bound) => format!("at least {bound}"),
            Bound::AtMost(bound) => format!("at most {bound}"),
            Bound::Below(bound) => format!("below {bound}"),
        }
    }
}

/// A figure for each model that has the runs it takes.
pub struct Ratio<'a> {
    name: String,
    rows: &'a [Row],
    values: Vec<Option<f64>>,
    /// Whether each value misses a target.
    misses: Vec<bool>,
    /// A line for [`Report::verdict`] per target.
    verdicts: Vec<Vec<String>>,
}

impl<'a> Ratio<'a> {
    pub fn new(name: &str, rows: &'a [Row], value: impl Fn(&Row) -> Option<f64>) -> Self {
        let (values, misses) = (rows.iter().map(value).collect(), vec![false; rows.len()]);
        Ratio { name: name.into(), rows, values, misses, verdicts: Vec::new() }
    }

    /// A target for each model that `applies` picks, which `scope` puts in words.
    pub fn each(mut self, bound: Bound, scope: &str, applies: impl Fn(&Row) -> bool) -> Self {
        for ((row, value), misses) in self.rows.iter().zip(&self.values).zip(&mut self.misses) {
            *misses |= applies(row) && value.is_some_and(|value| !bound.holds(value));
        }
        let values = self.picked(applies);
        let passes = values.iter().all(|&value| bound.holds(value));
        self.with_verdict(scope, format!("each {}", bound.text()), &values, passes)
    }

    /// A target for the geometric mean of the models that `applies` picks.
    pub fn mean(self, bound: Bound, scope: &str, applies: impl Fn(&Row) -> bool) -> Self {
        let values = self.picked(applies);
        let passes = bound.holds(geometric_mean(&values));
        self.with_verdict(scope, format!("mean {}", bound.text()), &values, passes)
    }

    fn picked(&self, applies: impl Fn(&Row) -> bool) -> Vec<f64> {
        let picked = self.rows.iter().zip(&self.values).filter(|(row, _)| applies(row));
        picked.filter_map(|(_, &value)| value).collect()
    }

    fn with_verdict(mut self, scope: &str, goal: String, values: &[f64], passes: bool) -> Self {
        let mut cells = vec![self.name.clone(), scope.into(), goal, values.len().to_string()];
        if values.is_empty() {
            cells.extend(["-", "-", "-", "not measured"].map(String::from));
        } else {
            let least = values.iter().copied().fold(f64::INFINITY, f64::min);
            let most = values.iter().copied().fold(0.0, f64::max);
            cells.extend([least, geometric_mean(values), most].map(number));
            cells.push(pass_or_miss(passes).into());
        }
        self.verdicts.push(cells);
        self
    }
}

/// Picks every model.
pub fn all(_: &Row) -> bool {
    true
}

/// Adds a table of the ratios that were measured, and the verdicts on their targets.
pub fn judge(report: &mut Report, title: &str, rows: &[Row], ratios: Vec<Ratio>) {
    let shown = Vec::from_iter(ratios.iter().filter(|r| r.values.iter().any(Option::is_some)));
    let head = Vec::from_iter(["Model"].into_iter().chain(shown.iter().map(|r| r.name.as_str())));
    let line = |(at, row): (usize, &Row)| {
        let cell = |r: &&Ratio| r.values[at].map_or("-".into(), |v| judged(v, !r.misses[at]));
        [row.name.clone()].into_iter().chain(shown.iter().map(cell)).collect()
    };
    report.table(title, &head, &Vec::from_iter(rows.iter().enumerate().map(line)));
    ratios.into_iter().flat_map(|ratio| ratio.verdicts).for_each(|cells| report.verdict(cells));
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
