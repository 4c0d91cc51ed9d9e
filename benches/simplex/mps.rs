//! Reads the relaxation of a program in the MPS format.

use std::collections::HashMap;

use crate::simplex::Simplex;

#[derive(Default)]
pub struct Row {
    terms: Vec<(usize, f64)>,
    sense: char,
    side: f64,
    range: Option<f64>,
}

impl Row {
    fn bounds(&self) -> (f64, f64) {
        let width = self.range.map_or(f64::INFINITY, f64::abs);
        match (self.sense, self.range) {
            ('E', None) => (self.side, self.side),
            ('L', _) | ('E', Some(..0.0)) => (self.side - width, self.side),
            _ => (self.side, self.side + width),
        }
    }
}

#[derive(Default)]
pub struct Program {
    pub bounds: Vec<(f64, f64)>,
    /// The first one with the sense `N` is the objective.
    rows: Vec<Row>,
}

impl Program {
    pub fn load(&self) -> Simplex {
        let mut costs = vec![0.0; self.bounds.len()];
        let objective = self.rows.iter().find(|row| row.sense == 'N');
        objective.iter().flat_map(|row| &row.terms).for_each(|term| costs[term.0] += term.1);
        let mut simplex = Simplex::new(&costs);
        for (column, &(lower, upper)) in self.bounds.iter().enumerate() {
            simplex.set_bounds(column, lower, upper);
        }
        for row in self.rows.iter().filter(|row| row.sense != 'N') {
            simplex.add_row(&row.terms, row.bounds().0, row.bounds().1);
        }
        simplex
    }
}

/// A file whose names have spaces is read by the fixed positions of its fields.
pub fn parse(text: &str) -> Option<Program> {
    let by_position = |line| {
        let field = |(start, end): (usize, usize)| str::get(line, start..end.min(str::len(line)));
        let fields = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)].map(field);
        fields.into_iter().flatten().map(str::trim).filter(|word| !word.is_empty()).collect()
    };
    parse_with(text, |line| line.split_whitespace().collect())
        .or_else(|| parse_with(text, by_position))
}

fn parse_with<'a>(text: &'a str, split: impl Fn(&'a str) -> Vec<&'a str>) -> Option<Program> {
    let (mut program, mut section) = (Program::default(), "");
    let (mut rows, mut columns) = (HashMap::new(), HashMap::new());
    let is_data = |line: &&str| !line.starts_with('*') && !line.contains("'MARKER'");
    for line in text.lines().filter(is_data).filter(|line| !line.trim().is_empty()) {
        if !line.starts_with([' ', '\t']) {
            section = line.split_whitespace().next()?;
            continue;
        }
        match (section, &split(line)[..]) {
            ("ROWS", &[sense, name]) => {
                rows.insert(name, program.rows.len());
                program.rows.push(Row { sense: sense.chars().next()?, ..Row::default() });
            }
            ("COLUMNS", &[name, ref pairs @ ..]) => {
                let column = *columns.entry(name).or_insert(program.bounds.len());
                program.bounds.resize(columns.len(), (0.0, f64::INFINITY));
                for pair in pairs.chunks_exact(2) {
                    program.rows[*rows.get(pair[0])?].terms.push((column, pair[1].parse().ok()?));
                }
            }
            ("RHS" | "RANGES", words) => {
                for pair in words.rchunks_exact(2) {
                    let (row, value) =
                        (&mut program.rows[*rows.get(pair[0])?], pair[1].parse().ok()?);
                    if section == "RHS" { row.side = value } else { row.range = Some(value) }
                }
            }
            ("BOUNDS", &[kind, ref words @ ..]) => {
                let at = (0..words.len().min(2)).rfind(|&at| columns.contains_key(words[at]))?;
                let bounds = &mut program.bounds[columns[words[at]]];
                let value = words.get(at + 1).and_then(|word| word.parse().ok());
                *bounds = match kind {
                    "LO" | "LI" => (value?, bounds.1),
                    "UP" | "UI" => (bounds.0, value?),
                    "FX" => (value?, value?),
                    "BV" => (0.0, 1.0),
                    "MI" => (f64::NEG_INFINITY, bounds.1),
                    "PL" => (bounds.0, f64::INFINITY),
                    "FR" => (f64::NEG_INFINITY, f64::INFINITY),
                    _ => return None,
                };
            }
            ("ENDATA" | "IMPORTANCES", _) => {}
            _ => return None,
        }
    }
    Some(program)
}
