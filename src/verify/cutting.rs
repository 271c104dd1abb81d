//! Runs the passes through the stock, and holds each to its tool's cutting data by what it meets.

use super::TRACE;
use super::mill::{Body, Mill, Pace};
use super::pass::Pass;
use super::program::{Program, is_over};
use super::stock::{Chips, Moment, Stock};
use super::summary::Checked;
use crate::control::Workers;
use crate::cost::rules::{FINISHING_CUT, SLOWEST_FINISH, WIDEST_ADAPTIVE};
use crate::diagnostic::Code;
use crate::error::Result;
use crate::geometry::{LEVEL, Vector};
use crate::toolpath::MoveKind;
use std::collections::VecDeque;

/// The fall of the steepest ramp for each mm across: 5 degrees, and a twentieth of a degree for rounding.
const STEEPEST: f64 = 0.088_37;
/// A cut may be so many stepovers wide, on average over so many diameters of its way.
const WIDEST: f64 = 1.5;
const AVERAGED_OVER: f64 = 2.0;
/// Pieces are judged against the stock as it was until they come to this length, in mm. Otherwise very short moves
/// could go anywhere, since each would meet only a trace.
const LEAST_ADVANCE: f64 = 0.2;

/// Why a move may meet no stock at all.
#[derive(Clone, Copy)]
enum Bar {
    Rapid,
    Link,
    Feed(f64),
    Sinking(f64),
    Steep,
    NotCentreCutting,
    Sideways,
}

/// A piece that has been judged, and is still to be cut.
struct Judged {
    piece: Pass,
    until: Moment,
    /// Whether its mean width is of no account: it has the depth and the feed of a slot, or is held to a width throughout.
    may_slot: bool,
}

struct Replay<'a, 'b> {
    program: &'a Program<'a>,
    stock: &'b mut Stock<'a>,
    checked: &'b mut Checked,
    waiting: Vec<Judged>,
    /// The length and the area of the latest pieces.
    latest: VecDeque<[f64; 2]>,
    /// Their sums.
    in_all: [f64; 2],
}

/// Cuts all the stock's passes. Those of `pocket` are judged, and added to `checked`.
pub(super) fn replay<'a>(
    program: &'a Program,
    stock: &mut Stock<'a>,
    pocket: usize,
    checked: &mut Checked,
    workers: &Workers,
) -> Result<()> {
    let mut replay = Replay { program, stock, checked, waiting: Vec::new(), latest: VecDeque::new(), in_all: [0.0; 2] };
    for index in 0..replay.stock.passes.len() {
        let pass = replay.stock.passes[index];
        let terms = |pass: &Pass| (pass.kind, pass.feed, pass.step, pass.pocket, pass.removes());
        if replay.waiting.last().is_some_and(|last| terms(&last.piece) != terms(pass)) {
            replay.cut_waiting()?;
        }
        // Short pieces show where along a move it is wide, and keep a ramp's stairs low.
        let is_whole =
            !pass.removes() || pass.is_level() && (pass.pocket != pocket || pass.low() >= program.plan.stock_top);
        let count = if is_whole { 1.0 } else { (pass.track.length() / program.mills[pass.step].flutes.radius).ceil() };
        let count = count.max(1.0);
        for done in 0..count as u64 {
            workers.check()?;
            let until = Moment { pass: index, share: (done + 1) as f64 / count };
            let piece = pass.part(done as f64 / count, until.share);
            if pass.pocket == pocket {
                replay.run(piece, until)?;
            } else {
                replay.stock.cut(&piece, until);
            }
        }
    }
    replay.cut_waiting()
}

fn bar(piece: &Pass, mill: &Mill) -> Option<Bar> {
    let is_steep = piece.fall() > STEEPEST * piece.track.length() + LEVEL * piece.length().min(1.0);
    let feed = side_cut(piece, mill).map_or(mill.slot.feed, |(pace, _)| pace.feed);
    let sinking = piece.feed * piece.fall() / piece.length();
    match piece.kind {
        MoveKind::Rapid => Some(Bar::Rapid),
        MoveKind::Link => Some(Bar::Link),
        _ if mill.point.is_some() && !piece.is_upright() => Some(Bar::Sideways),
        _ if is_steep && !mill.centre_cutting => Some(Bar::NotCentreCutting),
        _ if is_steep && piece.kind != MoveKind::Plunge => Some(Bar::Steep),
        _ if is_over(sinking, mill.plunge) => Some(Bar::Sinking(sinking)),
        _ if is_over(piece.feed, feed) && !piece.is_upright() => Some(Bar::Feed(feed)),
        _ => None,
    }
}

/// The feed and the depth of a cut that is not a slot, and the width for which they hold.
fn side_cut(piece: &Pass, mill: &Mill) -> Option<(Pace, f64)> {
    match piece.kind {
        MoveKind::Cut if piece.is_level() => Some((mill.cut, mill.stepover)),
        MoveKind::Adaptive if piece.is_level() => Some(mill.adaptive),
        MoveKind::Finish if piece.is_level() => Some((mill.finish, FINISHING_CUT * mill.diameter())),
        _ => None,
    }
}

impl Replay<'_, '_> {
    fn run(&mut self, piece: Pass, until: Moment) -> Result<()> {
        let may_slot = piece.is_retract() || self.judge(&piece)?;
        if piece.removes() {
            self.waiting.push(Judged { piece, until, may_slot });
            if self.waiting.len() > 1000
                || self.waiting.iter().map(|it| it.piece.length()).sum::<f64>() >= LEAST_ADVANCE
            {
                self.cut_waiting()?;
            }
        } else if piece.kind == MoveKind::Rapid {
            self.latest.clear();
            self.in_all = [0.0; 2];
        } else {
            self.checked.air.add(piece.length(), piece.feed);
            self.width_with(piece.track.length(), 0.0, self.program.mills[piece.step].diameter());
        }
        Ok(())
    }

    /// Returns whether its mean width is of no account.
    fn judge(&self, piece: &Pass) -> Result<bool> {
        let (program, mill) = (self.program, &self.program.mills[piece.step]);
        let refuse = |met: Option<_>, code, what: &dyn Fn() -> String| {
            met.map_or(Ok(()), |place| Err(program.fault(code, piece.step, piece.pocket, place, &what())))
        };
        let bar = bar(piece, mill);
        if let Some(bar) = bar {
            let may_take_fillet = piece.kind == MoveKind::Link && piece.removes() && !is_over(piece.feed, mill.plunge);
            if let Some(place) = self.stock.met(piece, mill.flutes, 0.0, !may_take_fillet) {
                let (code, what) = self.worded(bar, piece, mill);
                return Err(program.fault(code, piece.step, piece.pocket, place, &what));
            }
        }
        for (body, code, noun) in [(mill.shank, Code::SHANK_HITS, "shank"), (mill.holder, Code::HOLDER_HITS, "holder")]
        {
            let met = body.and_then(|body| self.stock.met(piece, body, 0.0, true));
            refuse(met, code, &|| format!("hits the stock with its {noun}"))?;
        }
        if bar.is_some() {
            return Ok(true);
        }
        let deeper_than = |depth: f64| self.stock.met(piece, mill.flutes, depth, true);
        let (depth, noun) = match piece.kind {
            _ if let Some((pace, _)) = side_cut(piece, mill) => (pace.depth, "stepdown"),
            // A finisher may go down beside a wall, through its allowance.
            MoveKind::Plunge if piece.is_upright() && self.only_grazes(piece, mill) => (mill.finish.depth, "stepdown"),
            MoveKind::Plunge if piece.is_upright() => (mill.cut.depth.max(mill.slot.depth), "stepdown"),
            _ => (mill.slot.depth, "stepdown in a slot"),
        };
        refuse(deeper_than(depth), Code::CUT_TOO_DEEP, &|| {
            format!("cuts deeper than its {noun}, {}", program.length(depth))
        })?;
        // A shorter piece has no heading to speak of, and counts in the mean width.
        if let (MoveKind::Adaptive, Some((_, stepover))) = (piece.kind, side_cut(piece, mill))
            && piece.length() > TRACE
        {
            let widest = WIDEST_ADAPTIVE * stepover;
            let is_cut =
                |point| self.waiting.iter().any(|it| it.piece.track.distance(point) < mill.flutes.radius + TRACE / 3.0);
            refuse(self.stock.met_beyond(piece, mill.flutes, widest, is_cut), Code::CUT_TOO_WIDE, &|| {
                let [widest, stepover] = [widest, stepover].map(|it| program.length(it));
                format!("cuts over {widest} wide, or does not climb, on an adaptive pass; its stepover is {stepover}")
            })?;
            return Ok(true);
        }
        Ok(side_cut(piece, mill).is_none()
            || !is_over(piece.feed, mill.slot.feed)
                && (depth <= mill.slot.depth || deeper_than(mill.slot.depth).is_none()))
    }

    /// Whether the tool could finish deeper than it roughs, and is in no stock beyond what a finishing pass takes.
    fn only_grazes(&self, piece: &Pass, mill: &Mill) -> bool {
        let core = mill.flutes.grown(-WIDEST * FINISHING_CUT * mill.diameter());
        mill.finish.depth > mill.cut.depth.max(mill.slot.depth)
            && self.stock.met(piece, Body { corner: 0.0, ..core }, mill.slot.depth, true).is_none()
    }

    fn worded(&self, bar: Bar, piece: &Pass, mill: &Mill) -> (Code, String) {
        let too_fast = |verb: &str, feed: f64, most: f64| {
            let [feed, most] = [feed, most].map(|it| self.program.feed(it));
            (Code::FEED_TOO_FAST, format!("{verb} at {feed}, and the most for that is {most}"))
        };
        let slope = piece.fall().atan2(piece.track.length()).to_degrees();
        match bar {
            Bar::Rapid => (Code::RAPID_HITS, "goes into the stock at rapid".to_owned()),
            Bar::Link => (Code::LINK_CUTS, "cuts stock on a move that should be in air".to_owned()),
            Bar::Feed(most) => too_fast("cuts", piece.feed, most),
            Bar::Sinking(feed) => too_fast("sinks into the stock", feed, mill.plunge),
            Bar::Sideways => (Code::DRILL_SIDEWAYS, "is a drill, and moves across in the stock".to_owned()),
            Bar::Steep => (Code::RAMP_TOO_STEEP, format!("ramps at {slope:.1} degrees, and the most is 5")),
            Bar::NotCentreCutting => {
                (Code::CANNOT_PLUNGE, format!("sinks into the stock at {slope:.1} degrees, and is not centre cutting"))
            }
        }
    }

    fn cut_waiting(&mut self) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        for Judged { piece, until, may_slot } in waiting.drain(..) {
            let (mill, chips) = (&self.program.mills[piece.step], self.stock.cut(&piece, until));
            let (chord, length) = (piece.track.end - piece.track.start, piece.track.length());
            // The lines that a cut crosses have its width exactly. Those that it runs along have its length.
            let crossed = usize::from(chord.x.abs() > chord.y.abs());
            self.count(&piece, &chips, chips.area[1 - crossed]);
            let stepover = side_cut(&piece, mill).map_or(mill.stepover, |(_, width)| width);
            let area = if may_slot { chips.area[crossed].min(stepover * length) } else { chips.area[crossed] };
            // A finishing pass is wider round an inside arc, and slows there to take no more in a given time.
            let slowed = (piece.feed / mill.finish.feed).clamp(SLOWEST_FINISH, 1.0);
            let area = if piece.kind == MoveKind::Finish { area * slowed } else { area };
            // The mean is kept in stepovers, since a finishing pass may follow a wider cut.
            let width = stepover * self.width_with(length, area / stepover, mill.diameter());
            if width > WIDEST * stepover {
                let [width, stepover] = [width, stepover].map(|it| self.program.length(it));
                let what =
                    format!("cuts {width} wide, without the depth and the feed of a slot; its stepover is {stepover}");
                return Err(self.program.fault(Code::CUT_TOO_WIDE, piece.step, piece.pocket, piece.place(1.0), &what));
            }
        }
        self.waiting = waiting;
        Ok(())
    }

    /// The mean width of cut up to the end of one more piece.
    fn width_with(&mut self, length: f64, area: f64, diameter: f64) -> f64 {
        let stretch = AVERAGED_OVER * diameter;
        self.latest.push_back([length, area]);
        self.in_all = [self.in_all[0] + length, self.in_all[1] + area];
        while let Some([length, area]) = self.latest.front_mut().filter(|_| self.in_all[0] > stretch + 1e-9) {
            let share = ((self.in_all[0] - stretch) / *length).min(1.0);
            self.in_all = [self.in_all[0] - share * *length, self.in_all[1] - share * *area];
            if share < 1.0 {
                (*length, *area) = (*length * (1.0 - share), *area * (1.0 - share));
                break;
            }
            self.latest.pop_front();
        }
        self.in_all[1] / stretch
    }

    /// Adds a piece to the summary. `area` is by the lines that it runs along, which even a very short one meets.
    fn count(&mut self, piece: &Pass, chips: &Chips, area: f64) {
        let (track, both) = (&piece.track, chips.area[0] + chips.area[1]);
        let checked = &mut *self.checked;
        let travel = if both <= 2.0 * TRACE * piece.length() {
            &mut checked.air
        } else if !piece.is_level() {
            &mut checked.ramp
        } else if area >= (2.0 * chips.radius - 1.5 * self.stock.pitch) * track.length() {
            &mut checked.slot
        } else if (track.end - track.start).cross(chips.moment / both - track.point_at(0.5)) < 0.0 {
            &mut checked.climb
        } else {
            &mut checked.conventional
        };
        travel.add(piece.length(), piece.feed);
        checked.volume += chips.volume;
    }
}
