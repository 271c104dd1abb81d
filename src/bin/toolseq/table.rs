//! Columns of text that line up in a terminal, in any script.

use unicode_width::UnicodeWidthStr;

/// A heading that starts with `>` has its column aligned to the right. Empty columns are left out.
pub fn table<'a>(headings: impl IntoIterator<Item = &'a str>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let headings: Vec<&str> = headings.into_iter().collect();
    let titles = headings.iter().map(|heading| heading.strip_prefix('>').unwrap_or(heading).to_owned()).collect();
    // A name must not be able to move the cursor.
    let printable = |row: Vec<String>| row.iter().map(|cell| cell.replace(char::is_control, " ")).collect::<Vec<_>>();
    let lines: Vec<Vec<String>> = std::iter::once(titles).chain(rows).map(printable).collect();
    let widest =
        |column: usize, lines: &[Vec<String>]| lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
    let filled = (0..headings.len()).filter(|&column| widest(column, &lines[1..]) > 0);
    let columns: Vec<(usize, usize)> = filled.map(|column| (column, widest(column, &lines))).collect();
    let mut text = String::new();
    for line in &lines {
        let cells = columns.iter().map(|&(column, width)| {
            let (cell, padding) = (&line[column], " ".repeat(width - line[column].width()));
            if headings[column].starts_with('>') { format!("  {padding}{cell}") } else { format!("  {cell}{padding}") }
        });
        text += cells.collect::<String>().trim_end();
        text.push('\n');
    }
    text
}
