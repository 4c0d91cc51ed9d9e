//! The form in which [`Solution`] and [`Best`] are stored, with the feature `serde`.
//!
//! Each begins with the version of its format. A later release reads all the earlier ones.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Best, Solution};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution")]
struct StoredSolution {
    version: Version,
    /// Those of all the variables, in the order of their making.
    values: Vec<i64>,
    /// The positions among those, from the first up to the second, that the user did not make.
    temporaries: Vec<(usize, usize)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Best")]
struct StoredBest {
    version: Version,
    solution: Solution,
    objectives: Vec<i64>,
    bound: i64,
    proven: bool,
}

/// It is checked as it is read, so that a later format is named before its other fields confuse the reader.
#[derive(Serialize, Deserialize)]
#[serde(try_from = "u32")]
struct Version(u32);

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            VERSION => Ok(Self(version)),
            _ => Err(format!(
                "this solution has the format {version}, and this release of clpfd reads only {VERSION}"
            )),
        }
    }
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut temporaries = Vec::<(usize, usize)>::new();
        for (position, _) in self.pairs().enumerate().filter(|(_, (x, _))| !self.is_declared(*x)) {
            match temporaries.last_mut() {
                Some((_, end)) if *end == position => *end += 1,
                _ => temporaries.push((position, position + 1)),
            }
        }
        StoredSolution {
            version: Version(VERSION),
            values: self.all_values()[1..].to_vec(),
            temporaries,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Solution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredSolution { values, temporaries, .. } = StoredSolution::deserialize(deserializer)?;
        let (mut is_declared, mut done) = (vec![true; values.len()], 0);
        for (start, end) in temporaries {
            let run = is_declared
                .get_mut(start..end)
                .filter(|_| std::mem::replace(&mut done, end) <= start);
            run.ok_or_else(|| {
                D::Error::custom(
                    "the temporaries of this solution are not in order among its values",
                )
            })?
            .fill(false);
        }
        Ok(Self::of_no_store(&values, &is_declared))
    }
}

impl Serialize for Best {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { solution, objective, objectives, bound, proven } = self.clone();
        let objectives = [objective].into_iter().chain(objectives.into_iter().skip(1)).collect();
        StoredBest { version: Version(VERSION), solution, objectives, bound, proven }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Best {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredBest { solution, objectives, bound, proven, .. } =
            StoredBest::deserialize(deserializer)?;
        let objective = *objectives
            .first()
            .ok_or_else(|| D::Error::custom("this best solution has no objective"))?;
        Ok(Self { solution, objective, objectives, bound, proven })
    }
}
