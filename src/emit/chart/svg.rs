//! The drawing of a chart.

use super::layout::text_width;
use super::{Bar, Chart, Kind, Lane};
use crate::lower::Stretch;
use crate::model::{EventId, Model};

const MARGIN: f64 = 16.0;
const LANE: f64 = 34.0;
const BAR: f64 = 24.0;
const LEGEND_WIDTH: f64 = 620.0;
/// How far a name slanted by 45 degrees reaches up and to the right, for each unit of its length.
const SLANT: f64 = 0.71;

const INK: &str = "#1f2933";
const FAINT: &str = "#616e7c";
const GRID: &str = "#d5dae0";
const CONTROLLED: &str = "#1660b8";
const WRONG: &str = "#c5221f";
/// Fill and outline.
type Paint = (&'static str, &'static str);
const MARKED: Paint = ("#d6e6fa", "#6f9bd1");
const UNMARKED: Paint = ("#f1f3f5", "#9aa5b1");
const WAITING: Paint = ("#fdf0c8", "#c9a227");
const LATE: Paint = ("#f9d2d0", WRONG);

struct Canvas<'a> {
    model: &'a Model,
    /// The horizontal place of each moment.
    x: Vec<f64>,
    /// The upper and lower edge of the lanes.
    top: f64,
    bottom: f64,
    body: String,
}

pub fn draw(chart: &Chart, moves: &[Stretch], lanes: &[Lane], positions: &[f64]) -> String {
    let model = &*chart.system.model;
    let widest = |names: &mut dyn Iterator<Item = &str>| names.map(text_width).fold(0.0, f64::max);
    let left = MARGIN + widest(&mut lanes.iter().map(|lane| lane.name.as_str())).max(40.0) + 12.0;
    let labels: Vec<_> = (1..)
        .zip(moves)
        .map(|(moment, step)| label(chart, step.event, moment == moves.len()))
        .collect();
    let top = MARGIN + 36.0 + SLANT * widest(&mut labels.iter().flatten().map(String::as_str));
    let bottom = top + LANE * lanes.len() as f64;
    let x: Vec<_> = positions.iter().map(|position| left + position).collect();
    let reach = labels.iter().flatten().map(|label| SLANT * text_width(label));
    let named = x[1..].iter().zip(&labels).filter(|(_, label)| label.is_some());
    let right = named.zip(reach).map(|((x, _), reach)| x + reach).fold(x[x.len() - 1], f64::max);
    let width = right.max(LEGEND_WIDTH).max(MARGIN + 1.3 * text_width(chart.title)) + MARGIN;

    let mut canvas = Canvas { model, x, top, bottom, body: String::new() };
    canvas.text((MARGIN, MARGIN + 12.0), INK, r#"font-size="14" font-weight="bold""#, chart.title);
    let mut below = canvas.clock(moves);
    for (moment, (&step, label)) in (1..).zip(moves.iter().zip(&labels)) {
        if let Some(label) = label {
            canvas.event(
                moment,
                step.event,
                label,
                chart.refused.is_some() && moment == moves.len(),
            );
        } else if step.is_long() {
            canvas.long_wait(moment, step);
        }
    }
    for (row, lane) in lanes.iter().enumerate() {
        canvas.lane(lane, top + LANE * row as f64 + (LANE - BAR) / 2.0);
    }
    if !chart.cycle.is_empty() {
        let taken = moves.iter().scan(0, |taken, step| {
            *taken += step.times;
            Some(*taken)
        });
        let from = taken.take_while(|&taken| taken <= chart.trace.len()).count();
        canvas.cycle(from, moves.len(), below);
        below += 30.0;
    }
    canvas.legend(below + 8.0, !chart.system.deadlines.is_empty());
    let height = below + 24.0 + MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        escaped(chart.title),
        canvas.body
    )
}

/// None for a plain tick, which the grid shows.
fn label(chart: &Chart, event: EventId, last: bool) -> Option<String> {
    let model = &chart.system.model;
    if last && chart.refused.is_some() {
        return Some(format!("{} (refused)", model[event].name));
    }
    (!model.is_tick(event)).then(|| model[event].name.clone())
}

impl Canvas<'_> {
    /// A line for each tick or long wait, with its number and its time where they fit. Gives the height below them.
    fn clock(&mut self, moves: &[Stretch]) -> f64 {
        let mut moments = vec![(0, 0)];
        for (moment, step) in (1..).zip(moves).filter(|(_, step)| self.model.cost(step.event) > 0) {
            moments.push((moments[moments.len() - 1].0 + step.times, moment));
        }
        let mut free_from = 0.0;
        for (count, moment) in moments {
            let x = self.x[moment];
            self.line((x, self.top), (x, self.bottom + 4.0), GRID, "");
            let texts: Vec<_> =
                std::iter::once(count.to_string()).chain(self.model.real_time(count)).collect();
            let half = texts.iter().map(|text| text_width(text)).fold(0.0, f64::max) / 2.0;
            if x - half >= free_from {
                free_from = x + half + 6.0;
                for (row, text) in texts.iter().enumerate() {
                    let y = self.bottom + 18.0 + 16.0 * row as f64;
                    self.text((x, y), FAINT, r#"text-anchor="middle""#, text);
                }
            }
        }
        self.text(
            (MARGIN, self.bottom + 18.0),
            FAINT,
            "",
            if self.model.timed { "tick" } else { "step" },
        );
        if self.model.tick_micros.is_none() {
            return self.bottom + 28.0;
        }
        self.text((MARGIN, self.bottom + 34.0), FAINT, "", "time");
        self.bottom + 44.0
    }

    fn event(&mut self, moment: usize, event: EventId, label: &str, refused: bool) {
        let (x, y) = (self.x[moment], self.top - 9.0);
        let colour = match (refused, self.model[event].prohibitible) {
            (true, _) => WRONG,
            (false, true) => CONTROLLED,
            (false, false) => INK,
        };
        self.line((x, y + 3.0), (x, self.bottom), colour, r#"stroke-dasharray="2 3""#);
        self.text(
            (x + 3.0, y),
            colour,
            &format!(r#"transform="rotate(-45 {:.1} {y:.1})""#, x + 3.0),
            label,
        );
    }

    /// Names the wait that ends at the moment, above its middle.
    fn long_wait(&mut self, moment: usize, wait: Stretch) {
        let (from, to) = (self.x[moment - 1], self.x[moment]);
        let style = r#"text-anchor="middle" font-size="10""#;
        self.text(((from + to) / 2.0, self.top), FAINT, style, &wait.format(self.model));
    }

    fn lane(&mut self, lane: &Lane, y: f64) {
        let baseline = y + BAR / 2.0 + 4.0;
        self.text((MARGIN, baseline), INK, "", &lane.name);
        for (index, bar) in lane.bars.iter().enumerate() {
            let (from, to) = (self.x[bar.from], self.x[bar.to]);
            let paint = match bar.kind {
                Kind::Marked => MARKED,
                Kind::Unmarked => UNMARKED,
                Kind::Wait { .. } => WAITING,
            };
            self.rectangle((from, y), (to - from, BAR), paint);
            self.due(bar, lane.bars.get(index + 1), y);
            self.text(((from + to) / 2.0, baseline), INK, r#"text-anchor="middle""#, &bar.label);
        }
    }

    /// Marks where a wait is or would be late, unless the next wait begins before that.
    fn due(&mut self, bar: &Bar, next: Option<&Bar>, y: f64) {
        let Kind::Wait { due: Some(due) } = bar.kind else { return };
        let [before, after] = [due.floor(), due.ceil()].map(|moment| self.x[moment as usize]);
        let (x, end) = (before + due.fract() * (after - before), self.x[bar.to]);
        if due < bar.to as f64 {
            self.rectangle((x, y), (end - x, BAR), LATE);
        } else if due > bar.to as f64 && next.is_some_and(|next| (next.from as f64) < due) {
            return;
        } else {
            self.line(
                (end, y + BAR / 2.0),
                (x, y + BAR / 2.0),
                WAITING.1,
                r#"stroke-dasharray="4 3""#,
            );
        }
        self.line((x, y - 3.0), (x, y + BAR + 3.0), WRONG, r#"stroke-width="2""#);
    }

    fn cycle(&mut self, from: usize, to: usize, y: f64) {
        let (from, to) = (self.x[from], self.x[to]);
        self.body += &format!(
            "<path d=\"M{from:.1} {y:.1} v6 H{to:.1} v-6\" fill=\"none\" stroke=\"{WRONG}\"/>\n"
        );
        self.text(
            ((from + to) / 2.0, y + 20.0),
            WRONG,
            r#"text-anchor="middle""#,
            "repeats for ever",
        );
    }

    fn legend(&mut self, y: f64, deadlines: bool) {
        let keys =
            [(MARKED, "marked"), (UNMARKED, "not marked"), (WAITING, "waiting"), (LATE, "late")];
        let mut x = MARGIN;
        for (paint, meaning) in keys.into_iter().take(if deadlines { 4 } else { 2 }) {
            self.rectangle((x, y), (14.0, 14.0), paint);
            self.text((x + 19.0, y + 11.0), FAINT, "", meaning);
            x += 30.0 + text_width(meaning);
        }
        if deadlines {
            self.line((x + 6.0, y - 1.0), (x + 6.0, y + 15.0), WRONG, r#"stroke-width="2""#);
            self.text((x + 13.0, y + 11.0), FAINT, "", "deadline");
            x += 24.0 + text_width("deadline");
        }
        self.text((x, y + 11.0), CONTROLLED, "", "prohibitible event");
    }

    fn rectangle(
        &mut self,
        (x, y): (f64, f64),
        (width, height): (f64, f64),
        (fill, stroke): Paint,
    ) {
        self.body += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height}\" rx=\"3\" fill=\"{fill}\" stroke=\"{stroke}\"/>\n"
        );
    }

    fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str, style: &str) {
        self.body += &format!(
            "<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"{colour}\" {style}/>\n"
        );
    }

    fn text(&mut self, (x, y): (f64, f64), colour: &str, style: &str, text: &str) {
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{colour}\" {style}>{}</text>\n",
            escaped(text)
        );
    }
}

/// XML has no way to write control characters or the two noncharacters that end the basic plane.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        match character {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(character),
        }
    }
    safe
}
