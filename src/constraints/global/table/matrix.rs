//! A table as a matrix of bits: a word for each value of one column, the *key*, with a bit for each
//! tuple of the other columns. That holds every table of two columns that span up to 64 values, and of
//! three that span up to 8.
//!
//! The race's tables take 29% more instructions with a bit for each row.

use fd_runtime::{Chain, Context, Failure, Propagator, Status, Var, Watches};

use super::extent;
use super::small::SmallTable;
use crate::constraints::global::support::ones;

#[derive(Clone)]
pub(super) struct MatrixTable {
    key: Var,
    /// The least value of the key.
    first: i64,
    /// For each value of the key from the first on, the tuples that go with it.
    matrix: Box<[u64]>,
    /// The distinct tuples of the other columns, as rows.
    tuples: SmallTable<1>,
}

impl MatrixTable {
    /// `columns` has each variable with its index in a row. Requires that the variables are
    /// distinct. It is `None` if there are over 64 tuples, or a column spans over 64 values.
    pub fn new(columns: &[(Var, usize)], rows: &[&[i64]]) -> Option<Self> {
        let spans = columns.iter().map(|column| Some(extent(rows, column.1)?.1));
        let spans: Vec<_> = spans.collect::<Option<_>>()?;
        let mut others = columns.to_vec();
        let (key, index) = others.remove((0..spans.len()).max_by_key(|&column| spans[column])?);
        let (first, span) = extent(rows, index)?;
        let (mut tuples, mut matrix) = (Vec::<&[i64]>::new(), vec![0; span]);
        for &row in rows {
            let is_alike = |tuple: &&[i64]| others.iter().all(|&(_, at)| tuple[at] == row[at]);
            let number = tuples.iter().position(is_alike).unwrap_or(tuples.len());
            if number == 64 {
                return None;
            } else if number == tuples.len() {
                tuples.push(row);
            }
            matrix[(row[index] - first) as usize] |= 1 << number;
        }
        Some(Self { key, first, matrix: matrix.into(), tuples: SmallTable::new(&others, &tuples)? })
    }
}

impl Propagator for MatrixTable {
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.key, Chain::Dom);
        self.tuples.watch(watches);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.set_bounds(self.key, self.first, self.first + self.matrix.len() as i64 - 1)?;
        let ([allowed], values) = (self.tuples.rows_left(cx)?, cx.window(self.key, self.first));
        let (mut supported, mut lost) = (0, 0);
        for rank in ones(values) {
            let tuples = self.matrix[rank] & allowed;
            (supported, lost) = (supported | tuples, lost | u64::from(tuples == 0) << rank);
        }
        if supported == 0 {
            return Err(Failure);
        }
        if lost != 0 {
            cx.prune_window(self.key, self.first, lost)?;
        }
        let left = values ^ lost;
        let unfixed = self.tuples.keep(cx, [supported])? + usize::from(left & (left - 1) != 0);
        Ok(if unfixed < 2 { Status::Entailed } else { Status::Stable })
    }
}
