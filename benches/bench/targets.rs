//! The project's targets on real models, as ratios between runs.

use crate::corpus::{BISIM, CHECK, COMPARE, ESIM, MCRL2_BISIM, MCRL2_SIM, Row, SIM};
use crate::measure::Cost;
use crate::report::{Report, judged, number, pass_or_miss};

/// Models with fewer transitions mostly measure the start of a process.
const LARGE: u64 = 50_000;

#[derive(Clone, Copy)]
enum Bound {
    Above(f64),
    AtMost(f64),
}

impl Bound {
    fn holds(self, ratio: f64) -> bool {
        match self {
            Bound::Above(bound) => ratio > bound,
            Bound::AtMost(bound) => ratio <= bound,
        }
    }

    fn text(self) -> String {
        match self {
            Bound::Above(bound) => format!("above {bound}"),
            Bound::AtMost(bound) => format!("at most {bound}"),
        }
    }
}

/// A ratio for each model to which a target applies.
struct Target {
    name: String,
    scope: &'static str,
    bound: Bound,
    ratios: Vec<Option<f64>>,
}

/// Adds a table of all ratios, and one of the verdicts. `peers` are the further simulation tools.
pub fn judge(report: &mut Report, rows: &[Row], peers: &[&str]) {
    let targets = targets(rows, peers);
    let mut head = vec!["Model"];
    head.extend(targets.iter().map(|target| target.name.as_str()));
    let line = |(place, row): (usize, &Row)| {
        let cell = |target: &Target| match target.ratios[place] {
            Some(ratio) => judged(ratio, target.bound.holds(ratio)),
            None => "-".into(),
        };
        [row.name.clone()].into_iter().chain(targets.iter().map(cell)).collect()
    };
    report.table("Ratios", &head, &Vec::from_iter(rows.iter().enumerate().map(line)));

    let mut verdicts = Vec::new();
    for target in &targets {
        let ratios = Vec::from_iter(target.ratios.iter().flatten().copied());
        let passes = ratios.iter().all(|&ratio| target.bound.holds(ratio));
        let goal = format!("each {}", target.bound.text());
        verdicts.push(verdict(&target.name, target.scope, &goal, &ratios, passes));
        if target.name.starts_with(MCRL2_BISIM) {
            let large =
                rows.iter().zip(&target.ratios).filter(|(row, _)| row.size.transitions >= LARGE);
            let ratios = Vec::from_iter(large.filter_map(|(_, &ratio)| ratio));
            let (scope, passes) = ("50,000 transitions or more", geometric_mean(&ratios) >= 3.0);
            let line = || verdict(&target.name, scope, "mean at least 3", &ratios, passes);
            verdicts.extend((!ratios.is_empty()).then(line));
        }
    }
    let head = ["Ratio", "Scope", "Target", "Models", "Least", "Geometric mean", "Most", "Result"];
    report.table("Targets", &head, &verdicts);
    report.paragraph("The memory budget is 20 MB plus 100 bytes per input transition.");
}

fn targets(rows: &[Row], peers: &[&str]) -> Vec<Target> {
    let mut targets = Vec::new();
    let mut add = |name: String, scope, bound, ratio: &dyn Fn(&Row) -> Option<f64>| {
        let ratios = Vec::from_iter(rows.iter().map(ratio));
        if ratios.iter().any(Option::is_some) {
            targets.push(Target { name, scope, bound, ratios });
        }
    };
    // A run of simq that did not finish costs infinitely much, so that it misses its targets.
    let own = |row: &Row, tool: &str| {
        let endless = Cost { wall: f64::INFINITY, cpu: f64::INFINITY, memory: f64::INFINITY };
        row.runs.get(tool).map(|run| run.finished().unwrap_or(endless))
    };
    let lead = |row: &Row, peer, tool| Some(row.cost(peer)?.wall / own(row, tool)?.wall);
    let price = |row: &Row, tool, base| Some(own(row, tool)?.wall / row.cost(base)?.wall);

    let name = format!("{MCRL2_BISIM} / simq");
    add(name, "all", Bound::Above(1.0), &|row| lead(row, MCRL2_BISIM, SIM));
    for (peer, factor) in [(MCRL2_SIM, 100.0)].into_iter().chain(peers.iter().map(|&p| (p, 30.0))) {
        let ratio = |row: &Row| lead(row, peer, SIM).filter(|_| row.runs[peer].cost.wall > 1.0);
        add(format!("{peer} / simq"), "peer finishes, after 1 s", Bound::Above(factor), &ratio);
    }
    add("simq / -e bisim".into(), "all", Bound::AtMost(3.0), &|row| price(row, SIM, BISIM));
    add("memory / budget".into(), "all", Bound::AtMost(1.0), &|row| {
        Some(own(row, SIM)?.memory / (20e6 + 100.0 * row.size.transitions as f64))
    });
    add("--check / simq".into(), "all", Bound::AtMost(3.0), &|row| price(row, CHECK, SIM));
    add("compare / simq".into(), "all", Bound::AtMost(3.0), &|row| price(row, COMPARE, SIM));

    let (name, scope) = (format!("{MCRL2_SIM} / esim"), "peer finishes, 5,000 classes at most");
    add(name, scope, Bound::Above(1.0), &|row| lead(row, MCRL2_SIM, ESIM));
    for &peer in peers {
        let ratio = |row: &Row| Some(row.cost(peer)?.memory / own(row, ESIM)?.memory);
        add(format!("{peer} / esim, memory"), scope, Bound::Above(1.0), &ratio);
    }
    targets
}

fn verdict(name: &str, scope: &str, goal: &str, ratios: &[f64], passes: bool) -> Vec<String> {
    let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    let most = ratios.iter().copied().fold(0.0, f64::max);
    let mut cells = vec![name.into(), scope.into(), goal.into(), ratios.len().to_string()];
    cells.extend([least, geometric_mean(ratios), most].map(number));
    cells.push(pass_or_miss(passes).into());
    cells
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
