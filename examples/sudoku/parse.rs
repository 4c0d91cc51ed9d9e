//! Reading puzzles: each is nine lines of 9 cells, or one line of 81.

use crate::model::Grid;
use crate::text::lines;

pub fn parse(text: &str) -> Result<Vec<Grid>, String> {
    let (mut puzzles, mut begun, mut first_line) = (Vec::new(), Vec::new(), 0);
    for (number, line) in lines(text) {
        let is_title = begun.is_empty() && line.chars().filter(|c| c.is_alphabetic()).count() > 2;
        if is_title && line.chars().filter(char::is_ascii_digit).count() < 9 {
            continue;
        }
        let cells = cells(line).map_err(|why| format!("line {number}: {why}"))?;
        if begun.is_empty() {
            first_line = number;
        }
        match (cells.len(), begun.len()) {
            (0 | 9, _) | (81, 0) => begun.extend(cells),
            (count, _) => return Err(format!("line {number}: a row has 9 cells, not {count}")),
        }
        if let Ok(puzzle) = Grid::try_from(&begun[..]) {
            puzzles.push(puzzle);
            begun.clear();
        }
    }
    match (puzzles.len(), begun.len() / 9) {
        (0, 0) => Err("there is no puzzle in it".into()),
        (_, 0) => Ok(puzzles),
        (_, rows) => Err(format!("line {first_line}: this puzzle has {rows} of its 9 rows")),
    }
}

fn cells(line: &str) -> Result<Vec<u8>, String> {
    // A spreadsheet writes nothing for an empty cell.
    let fields: Vec<&str> = line.split([',', ';', '\t']).collect();
    let filled = fields.iter().map(|&field| match field.trim().trim_matches('"') {
        "" if fields.len() == 9 => "0",
        field => field,
    });
    let is_border = |c: &char| c.is_whitespace() || "|+-=".contains(*c) || ('─'..='╿').contains(c);
    let cell = |c| match c {
        '0'..='9' => Ok(c as u8 - b'0'),
        '.' | '_' | '·' => Ok(0),
        _ => Err(format!("{c:?} is no cell: write 1 to 9, or 0 or . for an empty one")),
    };
    filled.flat_map(str::chars).filter(|c| !is_border(c)).map(cell).collect()
}
