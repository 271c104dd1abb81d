//! Fills a page's template: ours, or a shop's own.

use super::svg;
use crate::{Error, ErrorKind, Result};
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};
use serde::Serialize;

pub const SHEET: &str = "sheet.html";
pub const JOB: &str = "job.html";
pub const INDEX: &str = "index.html";
const SHOP: &str = "the template";

const OURS: [(&str, &str); 6] = [
    ("base.html", include_str!("templates/base.html")),
    ("style.css", include_str!("templates/style.css")),
    ("macros.html", include_str!("templates/macros.html")),
    (SHEET, include_str!("templates/sheet.html")),
    (JOB, include_str!("templates/job.html")),
    (INDEX, include_str!("templates/index.html")),
];

/// The instructions that a shop's template may run: far more than the largest job needs, yet a runaway loop ends.
const FUEL: u64 = 200_000_000;

/// A picture, which goes into the page as it is. All other text is escaped.
pub fn markup(svg: String) -> Value {
    Value::from_safe_string(svg)
}

/// Fills the `shop`'s template if there is one, and otherwise ours of this `name`.
pub fn fill(name: &str, shop: Option<&str>, variables: &impl Serialize) -> Result<String> {
    let fill = || {
        let mut pages = environment(shop)?;
        pages.set_fuel(shop.map(|_| FUEL));
        pages.get_template(if shop.is_some() { SHOP } else { name })?.render(Value::from(Serde(variables)))
    };
    fill().map(|page| svg::printable(&page)).map_err(|fault| explain(&fault, shop))
}

/// Finds the faults of a template that show without a plan.
pub fn check(shop: &str) -> Result<()> {
    if shop.trim().is_empty() {
        return Err(Error::invalid("the template is empty; begin it with {% extends \"sheet.html\" %}"));
    }
    environment(Some(shop)).map(drop).map_err(|fault| explain(&fault, Some(shop)))
}

fn environment(shop: Option<&str>) -> std::result::Result<Environment<'_>, minijinja::Error> {
    let mut pages = Environment::new();
    pages
        .set_syntax(SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build()?);
    pages.set_auto_escape_callback(|_| AutoEscape::Html);
    // A mistyped name must not print as a blank where the operator expects a figure.
    pages.set_undefined_behavior(UndefinedBehavior::Strict);
    pages.set_debug(true);
    pages.add_filter("css_string", css_string);
    for (name, source) in OURS.into_iter().chain(shop.map(|shop| (SHOP, shop.trim_start_matches('\u{feff}')))) {
        pages.add_template(name, source)?;
    }
    Ok(pages)
}

/// `text` in quotes for a style sheet, short enough for a page's foot.
fn css_string(text: &str) -> Value {
    let escape = |c: char| if c.is_ascii_alphanumeric() { c.to_string() } else { format!("\\{:06x} ", u32::from(c)) };
    Value::from_safe_string(format!("\"{}\"", svg::shortened(text, 40.0).chars().map(escape).collect::<String>()))
}

fn explain(mut fault: &minijinja::Error, shop: Option<&str>) -> Error {
    let Some(shop) = shop else {
        return Error::new(ErrorKind::Internal, format!("the page could not be made: {fault}"));
    };
    while let Some(cause) = std::error::Error::source(fault).and_then(|cause| cause.downcast_ref()) {
        fault = cause;
    }
    let what = fault.detail().map_or(fault.kind().to_string(), |detail| format!("{}: {detail}", fault.kind()));
    let place = fault.line().filter(|_| fault.name() == Some(SHOP)).map_or_else(String::new, |line| {
        let words = shop.lines().nth(line.saturating_sub(1)).unwrap_or_default().trim();
        format!(", line {line} ({})", svg::shortened(words, 48.0))
    });
    Error::invalid(format!("{SHOP}{place}: {what}; docs/sheets.md lists what a template may use"))
}
