use super::text::decode;
use super::{Grid, PUZZLE, draw, parse, solve};

fn puzzle() -> Grid {
    parse(PUZZLE).unwrap()[0]
}

#[test]
fn the_one_solution_keeps_the_clues_and_the_rules() {
    let [grid] = solve(&puzzle()).unwrap()[..] else { panic!("it has one solution") };
    for a in 0..81 {
        assert!((1..=9).contains(&grid[a]) && [0, grid[a]].contains(&puzzle()[a]));
        let sees = |b: usize| {
            a / 9 == b / 9 || a % 9 == b % 9 || (a / 27, a % 9 / 3) == (b / 27, b % 9 / 3)
        };
        assert!((0..a).all(|b| !sees(b) || grid[a] != grid[b]));
    }
}

#[test]
fn a_puzzle_may_have_no_solution_or_several() {
    assert_eq!(solve(&[1; 81]), Ok(Vec::new()));
    assert_eq!(solve(&[0; 81]).unwrap().len(), 2);
}

#[test]
fn files_are_read_as_people_save_them() {
    let line: String = puzzle().iter().map(u8::to_string).collect();
    let row = |cells: &[u8]| Vec::from_iter(cells.iter().map(u8::to_string)).join(";");
    let sheet = Vec::from_iter(puzzle().chunks(9).map(row)).join("\r").replace('0', "");
    let windows = format!("\u{feff}Grid 01\r\n\r\n{}\r\n", draw(&puzzle()).replace('\n', " \r\n"));
    let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [line.as_bytes(), sheet.as_bytes(), windows.as_bytes(), &utf16] {
        assert_eq!(parse(&decode(bytes)), Ok(vec![puzzle()]));
    }
    assert_eq!(parse(&format!("{line} # easy\n{line}\n")), Ok(vec![puzzle(); 2]));
}

#[test]
fn what_cannot_be_read_is_named_with_its_line() {
    let error = |text| parse(text).unwrap_err();
    assert!(error("123456789\n\n1234x6789").starts_with("line 3: 'x' is no cell"));
    assert_eq!(error("# a\n12345678"), "line 2: a row has 9 cells, not 8");
    assert_eq!(error("\n123456789\n........."), "line 2: this puzzle has 2 of its 9 rows");
    assert_eq!(error("\n"), "there is no puzzle in it");
}
