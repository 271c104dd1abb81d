//! What a file says and does, in order: its header, its modes, and each tool's change and moves.

use super::files::{MARK, PART_MARK};
use super::options::{Coolant, Post, Retract};
use super::settings::{Settings, bad_value};
use super::writer::Writer;
use crate::control::Workers;
use crate::cost::rules::CORNER_TOLERANCE;
use crate::diagnostic::{Setting, Severity, message};
use crate::error::Result;
use crate::geometry::LEVEL;
use crate::job::{Strategy, Units, words};
use crate::plan::{Plan, PocketStatus, Status, Step};
use crate::toolpath::{MoveKind, StepPath, Toolpath, VisitPath};
use std::ops::Range;

pub(super) struct Script<'a> {
    plan: &'a Plan,
    toolpath: &'a Toolpath,
    settings: &'a Settings,
    out: Writer,
}

impl<'a> Script<'a> {
    pub fn new(plan: &'a Plan, toolpath: &'a Toolpath, settings: &'a Settings) -> Self {
        Self { plan, toolpath, settings, out: Writer::new(settings) }
    }

    /// The file of these steps, and the time of each one's moves.
    pub fn write(mut self, steps: Range<usize>, workers: &Workers) -> Result<(String, Vec<f64>)> {
        self.modes();
        let mut minutes = Vec::new();
        for step in steps.clone() {
            self.load(step, step == steps.start);
            minutes.push(self.cut(step, workers)?.minutes(&self.plan.machine));
        }
        self.out.line(self.settings.dialect().end);
        let body = std::mem::take(&mut self.out.text);
        self.header(steps, with_changes(self.plan, &minutes));
        Ok((self.out.text + &body, minutes))
    }

    fn header(&mut self, steps: Range<usize>, minutes: f64) {
        let Self { plan, settings, out, .. } = self;
        let units = settings.units;
        if settings.post == Post::Fanuc {
            out.line(&format!("%\nO{:04}", settings.program_number as usize + steps.start));
        }
        match settings.split {
            true => out.comment(&format!("{PART_MARK} {} of {}, to run in order", steps.end, plan.sequence.len())),
            false => out.comment(MARK),
        }
        if !plan.name.trim().is_empty() {
            out.comment(&format!("Part {}", plan.name));
        }
        let (post, unit, time) = (settings.post, words::unit_name(units), words::duration(minutes));
        out.comment(&format!("For {post}, in {unit}, {}, about {time}", plan.material));
        for words in settings.zero.in_words(units) {
            out.comment(&format!("{} {words}", settings.work_offset));
        }
        for (index, step) in plan.sequence.iter().enumerate().filter(|(index, _)| steps.contains(index)) {
            if plan.sequence[steps.start..index].iter().all(|earlier| earlier.tool != step.tool) {
                let stick_out = words::at_least(units, step.least_stick_out);
                out.comment(&format!("{}, stick-out over {stick_out}, {}", size(step, units), step.tool));
            }
        }
        if settings.post != Post::Grbl && plan.sequence[steps.clone()].iter().any(|step| step.number_assigned) {
            out.comment("Some tool numbers were made up. Check them against the machine");
        }
        let through = self.toolpath.steps[steps.clone()].iter().flat_map(|step| step.moves()).map(|it| it.1.to[2]);
        let bottom = plan.pockets.iter().filter(|it| it.through).map(|it| it.floor).reduce(f64::min);
        if let Some(lowest) = through.reduce(f64::min).filter(|&lowest| bottom.is_some_and(|it| lowest <= it + LEVEL)) {
            out.comment(&format!("Cuts through the stock, to Z{}", units.figure(lowest - settings.zero.at[2])));
        }
        if plan.pockets.iter().any(|pocket| pocket.status == PocketStatus::Short) {
            out.comment("Incomplete. These tools leave some pockets short");
        } else if plan.status != Status::Complete {
            out.comment("Incomplete. The part is not cut free");
        }
        let dangers = plan.diagnostics.iter().filter(|it| it.severity == Severity::Danger).count();
        if dangers > 0 {
            out.comment(&format!("The plan warns of {}. Read its setup sheet", words::count(dangers, "danger")));
        }
        out.comment("Checked on a model of the stock. Not proved on a machine");
    }

    fn modes(&mut self) {
        let Self { settings, out, .. } = self;
        // A Fanuc wants the units in a block of their own.
        out.line(if settings.units == Units::Inches { "G20" } else { "G21" });
        out.line(settings.dialect().modes);
        if settings.post == Post::LinuxCnc {
            // Without Q0 it would also merge short moves, and stray twice as far.
            out.line(&format!("G64 P{} Q0", out.length(CORNER_TOLERANCE)));
        }
        out.line(&settings.work_offset.to_string());
        if settings.retract == Retract::Home {
            return out.line(settings.dialect().home(settings.units));
        }
        if settings.length_offset {
            // That of whichever tool is in the spindle.
            out.line("G43");
        }
        out.rapid([0.0, 0.0, self.toolpath.clearance], 2..3, "");
    }

    /// From Z up with the spindle stopped, to the start of the step's moves.
    fn load(&mut self, index: usize, is_first: bool) {
        let Self { plan, settings, out, .. } = self;
        let (step, start) = (&plan.sequence[index], self.toolpath.steps[index].start);
        let m = |number| settings.dialect().code('M', number);
        out.comment(&format!("Step {}, {}, {}", index + 1, size(step, settings.units), step.tool));
        if settings.post != Post::Grbl {
            out.line(&format!("T{} {}", step.number, m(6)));
            // A changer's macro may leave other modes.
            out.line(&format!("G17 G90 G94 {}", settings.work_offset));
        } else if !is_first {
            out.comment(&format!("Change to T{}, zero Z again, and resume", step.number));
            out.line("M0");
            out.line(&format!("G17 G90 G94 {}", settings.work_offset));
        }
        let offset = if settings.length_offset { format!("G43 H{} ", step.number) } else { String::new() };
        let is_home = settings.retract == Retract::Home;
        if !is_home && (settings.post != Post::Grbl || !is_first) {
            out.rapid(start, 2..3, &offset);
        } else if is_home && (settings.post == Post::LinuxCnc || settings.post == Post::Grbl && !is_first) {
            // A change by hand may end with the tool on the work or on a probe.
            out.line(settings.dialect().home(settings.units));
        }
        out.line(&format!("S{:.0} {}", step.cutting.rpm.value, m(3)));
        match settings.coolants[index] {
            Coolant::Flood => out.line(&m(8)),
            Coolant::Mist => out.line(&m(7)),
            Coolant::Off => {}
        }
        match settings.post {
            _ if settings.spindle_wait == 0.0 => {}
            // Milliseconds with no point are the one form that Fanuc and Haas read alike.
            Post::Fanuc => out.line(&format!("G04 P{:.0}", settings.spindle_wait * 1000.0)),
            _ => out.line(&format!("G4 P{}", words::trimmed(settings.spindle_wait, 3))),
        }
        out.rapid(start, 0..2, "");
        out.rapid(start, 2..3, if is_home { &offset } else { "" });
    }

    /// The step's moves, which end at the clearance height, and then on up. It returns them as they were rounded, which
    /// puts kinks between short moves that a control slows for.
    fn cut(&mut self, index: usize, workers: &Workers) -> Result<StepPath> {
        let Self { plan, settings, out, .. } = self;
        let (path, dialect) = (&self.toolpath.steps[index], settings.dialect());
        let (mut from, mut visits) = (path.start, Vec::new());
        for visit in &path.visits {
            let name = &plan.pockets[visit.pocket].name;
            out.comment(&format!("{} {name}", heading(plan, visit, index)));
            let mut moves = Vec::with_capacity(visit.moves.len());
            for next in &visit.moves {
                workers.check()?;
                if next.to.iter().zip(settings.zero.at).any(|(to, zero)| (to - zero).abs() > dialect.reach) {
                    let (reach, post) = (plan.job_units.length(dialect.reach), settings.post);
                    let fault = format!("pocket \"{name}\" is over {reach} from the datum, too far for {post}; set ");
                    return Err(bad_value(message![fault, Setting::new("datum")]).with_pockets([visit.pocket]));
                }
                out.go(std::mem::replace(&mut from, next.to), next, &mut moves);
            }
            visits.push(VisitPath { pocket: visit.pocket, moves });
        }
        if settings.coolants[index] != Coolant::Off {
            out.line(&dialect.code('M', 9));
        }
        out.line(&dialect.code('M', 5));
        if settings.retract == Retract::Home {
            out.line(dialect.home(settings.units));
        }
        Ok(StepPath { start: out.rounded(path.start), visits })
    }
}

/// The time of steps whose moves take these `minutes`. As in the plan, a change includes starting the spindle.
pub(super) fn with_changes(plan: &Plan, minutes: &[f64]) -> f64 {
    minutes.iter().map(|moves| moves + plan.machine.tool_change / 60.0).sum()
}

/// What a visit of a step does, as the word before its pocket's name.
fn heading(plan: &Plan, visit: &VisitPath, step: usize) -> &'static str {
    match plan.pockets[visit.pocket].cuts.iter().find(|cut| cut.step == step).map(|cut| cut.strategy) {
        _ if visit.moves.iter().any(|it| it.kind == MoveKind::Finish) => "Finish",
        Some(Strategy::Drill) => "Drill",
        Some(Strategy::CutRound) => "Cut round",
        Some(Strategy::Adaptive) => "Adaptive",
        _ => "Pocket",
    }
}

/// `T3 D12 R0.5`.
fn size(step: &Step, units: Units) -> String {
    let corner =
        if step.corner_radius > 0.0 { format!(" R{}", units.figure(step.corner_radius)) } else { String::new() };
    format!("T{} D{}{corner}", step.number, units.figure(step.diameter))
}
