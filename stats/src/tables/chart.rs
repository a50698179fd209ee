//! Curves against load, as inline SVG.

use super::summary::figure;
use super::{Departure, Measurement, Quantity};
use std::fmt::{self, Display};

const WIDTH: f64 = 300.0;
const HEIGHT: f64 = 210.0;
const LEFT: f64 = 46.0;
const RIGHT: f64 = WIDTH - 12.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = HEIGHT - 34.0;

/// One or two curves, none empty: for each, theory dashed, the mean solid, and a band up to the worst draw.
pub(super) struct Chart<'a> {
    curves: Vec<Vec<&'a Measurement>>,
    /// The loads at the two ends.
    loads: [f64; 2],
    /// The powers of ten at the two ends; `None` for rates, which run from 0 to 1.
    decades: Option<[f64; 2]>,
}

impl<'a> Chart<'a> {
    pub(super) fn new(curves: Vec<Vec<&'a Measurement>>) -> Self {
        if curves[0][0].quantity == Quantity::Failure {
            return Self { curves, loads: [0.2, 0.6], decades: None };
        }
        let values = curves.iter().flatten().flat_map(|it| [it.predicted, it.mean, it.worst]);
        let (least, most) = values.fold((1.0, 1.0), |(least, most), value| (value.min(least), value.max(most)));
        let low = (least * 1.5).max(0.01).log10().floor();
        Self { curves, loads: [0.0, 1.0], decades: Some([low, (most * 1.15).log10()]) }
    }

    fn x(&self, load: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * (load - self.loads[0]) / (self.loads[1] - self.loads[0])
    }

    fn y(&self, value: f64) -> f64 {
        let share = self.decades.map_or(value, |[low, high]| (value.log10() - low) / (high - low));
        BOTTOM - (BOTTOM - TOP) * share.clamp(0.0, 1.0)
    }

    fn ticks(&self) -> Vec<f64> {
        let Some([low, high]) = self.decades else { return vec![0.0, 0.25, 0.5, 0.75, 1.0] };
        let steps: &[f64] = if high - low > 2.5 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let ticks =
            (low as i32..=high as i32).flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)));
        ticks.filter(|tick| tick.log10() <= high).collect()
    }

    fn points(&self, curve: &[&Measurement], value: fn(&Measurement) -> f64) -> Vec<String> {
        curve.iter().map(|it| format!("{:.1},{:.1}", self.x(it.load), self.y(value(it)))).collect()
    }

    fn axes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for tick in self.ticks() {
            let y = self.y(tick);
            write!(f, r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/>"#)?;
            write!(f, r#"<text x="{}" y="{:.1}" text-anchor="end">{}</text>"#, LEFT - 5.0, y + 4.0, tick as f32)?;
        }
        for quarter in 0..=4 {
            let load = self.loads[0] + (self.loads[1] - self.loads[0]) * f64::from(quarter) / 4.0;
            let (x, y) = (self.x(load), BOTTOM + 15.0);
            write!(f, r#"<path class="grid" d="M{x:.1} {TOP}V{BOTTOM}"/>"#)?;
            write!(f, r#"<text x="{x:.1}" y="{y}" text-anchor="middle">{}</text>"#, load as f32)?;
        }
        write!(f, r#"<text x="{}" y="{}" text-anchor="middle">load</text>"#, LEFT.midpoint(RIGHT), HEIGHT - 4.0)
    }

    fn curve(&self, f: &mut fmt::Formatter<'_>, curve: &[&Measurement]) -> fmt::Result {
        let mean = self.points(curve, |it| it.mean).join(" ");
        if self.decades.is_some() {
            let mut worst = self.points(curve, |it| it.worst);
            worst.reverse();
            write!(f, r#"<polygon class="band" points="{mean} {}"/>"#, worst.join(" "))?;
        }
        write!(f, r#"<polyline class="mean" points="{mean}"/>"#)?;
        for it in curve {
            let (x, y) = (self.x(it.load), self.y(it.mean));
            let tip = format!("{} at {}: {}, against {}", it.quantity, it.filling(), figure(it.mean), it.theory());
            write!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5"><title>{tip}</title></circle>"#)?;
            let flagged = match it.departure {
                Some(Departure::Worse) => y,
                Some(Departure::BadDraws) => self.y(it.worst),
                _ => continue,
            };
            write!(f, r#"<circle class="flag" cx="{x:.1}" cy="{flagged:.1}" r="5.5"/>"#)?;
        }
        write!(f, r#"<polyline class="theory" points="{}"/>"#, self.points(curve, |it| it.predicted).join(" "))
    }
}

impl Display for Chart<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.curves[0][0].table;
        write!(f, r#"<figure class="chart"><figcaption><b>{table}</b><br>"#)?;
        for (index, curve) in self.curves.iter().enumerate() {
            write!(f, r#"<span class="curve{index}">● {}</span> "#, curve[0].quantity)?;
        }
        write!(f, r#"</figcaption><svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{table} against load">"#)?;
        self.axes(f)?;
        for (index, curve) in self.curves.iter().enumerate() {
            write!(f, r#"<g class="curve{index}">"#)?;
            self.curve(f, curve)?;
            f.write_str("</g>")?;
        }
        f.write_str("</svg></figure>\n")
    }
}
