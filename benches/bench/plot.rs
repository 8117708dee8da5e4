//! Draws wall times as an SVG dot plot: a line per model, a mark per tool, a logarithmic axis.

use crate::report::count;
use crate::trial::Row;

const WIDTH: f64 = 860.0;
const TOP: f64 = 104.0;
const LINE: f64 = 19.0;
/// The ends of the axis, and the middle of the column for runs that did not finish.
const LEFT: f64 = 280.0;
const RIGHT: f64 = 750.0;
const UNFINISHED: f64 = 805.0;

const INK: &str = "#1f2328";
const FAINT: &str = "#656d76";
/// Each tool's colour and shape, which stay apart for colour-blind readers.
const MARKS: [(&str, &str); 5] = [
    ("#0969da", "m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0"),
    ("#e69f00", "m-4-4h8v8h-8z"),
    ("#c4432b", "m0-5.5 5.5 5.5-5.5 5.5-5.5-5.5z"),
    ("#009e73", "m0-5.5 5.5 10h-11z"),
    ("#8250df", "m0 5.5 5.5-10h-11z"),
];

pub fn wall_times(rows: &[Row], tools: &[&str]) -> String {
    let costs = rows.iter().flat_map(|row| tools.iter().filter_map(|tool| row.cost(tool)));
    let powers = costs.map(|cost| cost.wall.log10());
    let low = powers.clone().fold(-2.0, f64::min).floor();
    let high = powers.fold(low + 1.0, f64::max).ceil();
    let place = |power: f64| LEFT + (power - low) / (high - low) * (RIGHT - LEFT);
    let bottom = TOP + LINE * rows.len() as f64;

    let mut svg = Svg(format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {0}' width='{WIDTH}' \
         height='{0}' font-family='Helvetica, Arial, sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' rx='6' fill='white'/>\n",
        bottom + 38.0
    ));
    let title = "Wall time of a reduction, file to file (further left is faster)";
    svg.text(20.0, 28.0, INK, "font-size='16' font-weight='bold'", title);
    let mut x = 26.0;
    for (index, tool) in tools.iter().enumerate() {
        svg.mark(x, 56.0, index, true);
        svg.text(x + 12.0, 56.0, INK, "font-size='13'", tool);
        x += 44.0 + 6.0 * tool.chars().count() as f64;
    }
    let (end, middle) = ("text-anchor='end'", "text-anchor='middle'");
    svg.text(20.0, TOP - 12.0, FAINT, "", "model");
    svg.text(LEFT - 36.0, TOP - 12.0, FAINT, end, "transitions");
    let unfinished = |row: &Row| tools.iter().any(|tool| row.cost(tool).is_none());
    if rows.iter().any(unfinished) {
        svg.text(UNFINISHED, TOP - 12.0, FAINT, middle, "unfinished");
    }
    for line in (0..rows.len()).step_by(2) {
        let (y, width) = (TOP + LINE * line as f64, WIDTH - 24.0);
        svg.0 +=
            &format!("<rect x='12' y='{y}' width='{width}' height='{LINE}' fill='#f6f8fa'/>\n");
    }
    for power in low as i32..=high as i32 {
        let x = place(f64::from(power));
        let label = match power {
            ..0 => format!("{} ms", 10f64.powi(power + 3)),
            _ => format!("{} s", 10f64.powi(power)),
        };
        svg.0 += &format!("<path d='M{x:.1} {TOP}V{bottom}' stroke='#d0d7de'/>\n");
        svg.text(x, TOP - 12.0, FAINT, middle, &label);
        svg.text(x, bottom + 14.0, FAINT, middle, &label);
    }
    for (line, row) in rows.iter().enumerate() {
        let y = TOP + LINE * (line as f64 + 0.5);
        svg.text(20.0, y, INK, "", &row.name);
        svg.text(LEFT - 36.0, y, FAINT, end, &count(row.size.transitions));
        for (index, tool) in tools.iter().enumerate().rev() {
            let aside = UNFINISHED + 14.0 * (index as f64 - tools.len() as f64 / 2.0);
            let cost = row.cost(tool);
            svg.mark(cost.map_or(aside, |cost| place(cost.wall.log10())), y, index, cost.is_some());
        }
    }
    svg.0 + "</svg>\n"
}

struct Svg(String);

impl Svg {
    /// Text whose middle is at height `y`.
    fn text(&mut self, x: f64, y: f64, colour: &str, style: &str, text: &str) {
        let (y, text) = (y + 4.0, text.replace('&', "&amp;").replace('<', "&lt;"));
        self.0 += &format!("<text x='{x:.1}' y='{y:.1}' fill='{colour}' {style}>{text}</text>\n");
    }

    fn mark(&mut self, x: f64, y: f64, tool: usize, filled: bool) {
        let (colour, shape) = MARKS[tool % MARKS.len()];
        let (fill, stroke) = if filled { (colour, "white") } else { ("white", colour) };
        self.0 += &format!("<path d='M{x:.1} {y:.1}{shape}' fill='{fill}' stroke='{stroke}'/>\n");
    }
}
