//! What a cut does and where a step's figures came from, in words.

use super::{Cut, Step};
use crate::cost::{CuttingData, Figure, Limit, Source};
use crate::job::{Operation, Strategy, ToolKind, ToolMaterial, words};

impl Cut {
    /// What it does, as `clear`, `adaptive`, `bore`, `drill`, `cut round`, `finish floor` or `finish walls`.
    pub fn work(&self) -> &'static str {
        match (self.strategy, self.operation) {
            (Strategy::Drill, _) => "drill",
            (Strategy::CutRound, _) => "cut round",
            (Strategy::Adaptive, _) => "adaptive",
            (Strategy::Walls, _) => "finish walls",
            (Strategy::Rings, Operation::Finish) => "finish floor",
            (Strategy::Rings, Operation::Holes) => "bore",
            (Strategy::Rings, _) => "clear",
        }
    }
}

impl Step {
    /// Its cutting data with the figures of its adaptive passes as the main ones. None if it makes no such pass.
    pub fn adaptive(&self) -> Option<CuttingData> {
        self.cutting.adaptive_feed.map(|_| self.cutting.for_adaptive())
    }

    /// Whether its main figures are those of adaptive passes. Ordinary pocketing at those would break the tool.
    pub fn is_all_adaptive(&self) -> bool {
        self.adaptive() == Some(self.cutting)
    }

    /// Whether it makes adaptive passes, and other cuts with other figures.
    pub fn has_adaptive_apart(&self) -> bool {
        self.adaptive().is_some_and(|data| data != self.cutting)
    }

    /// Where each of its figures came from, and what held any back, as in
    /// `speed and feed: preset "Aluminium"; stepdown: table for carbide, limited by the machine's stiffness`.
    pub fn sources(&self) -> String {
        let data = &self.cutting;
        let mut figures = vec![("speed", data.rpm), ("feed", data.feed)];
        match self.kind {
            ToolKind::Drill => figures.push(("peck", data.stepdown)),
            _ => figures.extend([("plunge", data.plunge), ("stepdown", data.stepdown), ("stepover", data.stepover)]),
        }
        let preset = |name: &str| match self.is_all_adaptive() && !["speed", "plunge"].contains(&name) {
            true => &self.adaptive_preset,
            false => &self.preset,
        };
        let mut figures: Vec<_> =
            figures.into_iter().map(|(name, it)| (name, self.origin(&it, preset(name)))).collect();
        if let Some(data) = self.adaptive().filter(|_| self.has_adaptive_apart()) {
            let own =
                [("adaptive feed", data.feed), ("adaptive depth", data.stepdown), ("adaptive width", data.stepover)];
            figures.extend(own.map(|(name, it)| (name, self.origin(&it, &self.adaptive_preset))));
        }
        let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
        for (name, origin) in figures {
            match groups.iter_mut().find(|group| group.0 == origin) {
                Some(group) => group.1.push(name),
                None => groups.push((origin, vec![name])),
            }
        }
        if let [(origin, _)] = &groups[..] {
            return format!("all: {origin}");
        }
        let described = groups.iter().map(|(origin, names)| format!("{}: {origin}", words::list(names, names.len())));
        described.collect::<Vec<_>>().join("; ")
    }

    fn origin(&self, figure: &Figure, preset: &Option<String>) -> String {
        let source = match (figure.source, preset) {
            (Source::Tool, Some(preset)) => format!("preset \"{preset}\""),
            (Source::Tool, None) => "the tool's own".to_owned(),
            (Source::Unrated, _) => "the library's, for no stated material".to_owned(),
            (Source::Job, _) => "the job's".to_owned(),
            _ if self.made_of == Some(ToolMaterial::Hss) => "table for HSS".to_owned(),
            _ => "table for carbide".to_owned(),
        };
        match figure.limited_by {
            None => source,
            Some(Limit::Untrusted) => format!("{source}, in place of the library's"),
            Some(limit) => format!("{source}, limited by {}", limit.in_words()),
        }
    }
}
