//! The master problem: a weight for each known pattern, such that those of a block add up to 1 and
//! the links hold.
//!
//! It is solved roughly, by the augmented Lagrangian method (Hestenes, 1969). A link's multiplier
//! rises with its excess, and each block in turn moves weight from its dearest pattern to its
//! cheapest (Lacoste-Julien and Jaggi, 2015). That costs a small part of what the simplex method
//! takes on such dense columns, and the multipliers do not swing between rounds.

use super::blocks::Link;
use super::pricing::Pattern;

#[derive(Clone)]
pub(super) struct Weighted {
    pub pattern: Pattern,
    pub weight: f64,
    /// The rounds since it last had a weight.
    age: u32,
}

#[derive(Clone)]
struct LinkState {
    link: Link,
    /// Its sum under the present weights.
    sum: f64,
    /// Its multiplier if that sum were 0.
    centre: f64,
}

pub(super) struct Master {
    links: Vec<LinkState>,
    pub multipliers: Vec<f64>,
    /// By block. One that has patterns has weights that add up to 1.
    pub mixtures: Vec<Vec<Weighted>>,
    constant_cost: f64,
    /// About the terms that it has read.
    pub steps: u64,
}

impl Master {
    /// The blocks have no patterns yet.
    pub fn new(links: &[Link], constant_cost: f64, blocks: usize, multipliers: &[f64]) -> Self {
        let links = links
            .iter()
            .zip(multipliers)
            .map(|(&link, &centre)| LinkState { link, sum: link.constant, centre })
            .collect();
        let mut own = Self {
            links,
            multipliers: multipliers.into(),
            mixtures: vec![Vec::new(); blocks],
            constant_cost,
            steps: 0,
        };
        (0..own.links.len()).for_each(|link| own.shift(link, 0.0));
        own
    }

    #[inline]
    fn shift(&mut self, number: usize, change: f64) {
        let LinkState { link, sum, centre } = &mut self.links[number];
        *sum += change;
        self.multipliers[number] =
            (*centre + link.stiffness * *sum).clamp(link.prices.0, link.prices.1);
    }

    fn add_weight(&mut self, block: usize, place: usize, weight: f64) {
        self.mixtures[block][place].weight += weight;
        for term in 0..self.mixtures[block][place].pattern.links.len() {
            let (link, sum) = self.mixtures[block][place].pattern.links[term];
            self.shift(link as usize, weight * sum);
        }
    }

    /// The first pattern of a block gets all its weight.
    pub fn add(&mut self, block: usize, pattern: Pattern) {
        if self.mixtures[block].iter().all(|known| known.pattern.labels != pattern.labels) {
            self.mixtures[block].push(Weighted { pattern, weight: 0.0, age: 0 });
            if self.mixtures[block].len() == 1 {
                self.add_weight(block, 0, 1.0);
            }
        }
    }

    /// Leaves a block only the pattern at this place.
    pub fn fix(&mut self, block: usize, place: usize) {
        for other in 0..self.mixtures[block].len() {
            self.add_weight(
                block,
                other,
                f64::from(u8::from(other == place)) - self.mixtures[block][other].weight,
            );
        }
        self.mixtures[block] = vec![self.mixtures[block].swap_remove(place)];
    }

    /// The least price of a known pattern of a block.
    pub fn least_price(&self, block: usize) -> f64 {
        self.mixtures[block]
            .iter()
            .map(|own| own.pattern.price(&self.multipliers))
            .fold(f64::INFINITY, f64::min)
    }

    /// Moves weight within one block, as far as that pays.
    pub fn balance(&mut self, block: usize) {
        let (mixture, mut cheapest, mut dearest) =
            (&self.mixtures[block], (f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
        for (place, own) in mixture.iter().enumerate().filter(|_| mixture.len() > 1) {
            let price = own.pattern.price(&self.multipliers);
            cheapest = if price < cheapest.0 { (price, place) } else { cheapest };
            dearest = if price > dearest.0 && own.weight > 0.0 { (price, place) } else { dearest };
            self.steps += 4 + own.pattern.links.len() as u64;
        }
        if dearest.0 - cheapest.0 > 1e-9 {
            let (from, to) = (&mixture[dearest.1], &mixture[cheapest.1]);
            let weight = ((dearest.0 - cheapest.0)
                / self.curvature(&from.pattern.links, &to.pattern.links))
            .min(from.weight);
            self.steps += 8 * (from.pattern.links.len() + to.pattern.links.len()) as u64;
            self.add_weight(block, dearest.1, -weight);
            self.add_weight(block, cheapest.1, weight);
        }
    }

    /// How fast the prices of two patterns draw together as weight moves between them.
    fn curvature(&self, first: &[(u32, f64)], second: &[(u32, f64)]) -> f64 {
        let (square, mut others) = (
            |link: u32, sum: f64| self.links[link as usize].link.stiffness * sum * sum,
            second.iter().peekable(),
        );
        let mut total = second.iter().map(|&(link, sum)| square(link, sum)).sum::<f64>();
        for &(link, sum) in first {
            while others.next_if(|other| other.0 < link).is_some() {}
            let other = others.next_if(|other| other.0 == link).map_or(0.0, |other| other.1);
            total += square(link, sum - other) - square(link, other);
        }
        total.max(1e-12)
    }

    /// Balances each block so many times, and moves the centre of each multiplier a share of the
    /// way to it after each.
    pub fn iterate(&mut self, passes: u32, share: f64) {
        for _ in 0..passes {
            (0..self.mixtures.len()).for_each(|block| self.balance(block));
            for link in 0..self.links.len() {
                self.links[link].centre +=
                    share * (self.multipliers[link] - self.links[link].centre);
                self.shift(link, 0.0);
            }
            self.steps += 4 * (self.links.len() + self.mixtures.len()) as u64;
        }
    }

    /// Drops the patterns that have had no weight for more than so many calls.
    pub fn forget(&mut self, oldest: u32) {
        for mixture in &mut self.mixtures {
            mixture
                .iter_mut()
                .for_each(|own| own.age = if own.weight > 0.0 { 0 } else { own.age + 1 });
            mixture.retain(|own| own.age <= oldest);
        }
    }

    /// The Lagrangian bound, as far as the known patterns tell.
    pub fn bound(&self) -> f64 {
        let of_links = self
            .links
            .iter()
            .zip(&self.multipliers)
            .map(|(own, multiplier)| own.link.constant * multiplier);
        self.constant_cost
            + of_links
                .chain((0..self.mixtures.len()).map(|block| self.least_price(block)))
                .sum::<f64>()
    }

    /// The cost of the mixtures, with that of missing the links.
    pub fn cost(&self) -> f64 {
        let of_links = self
            .links
            .iter()
            .map(|own| (own.sum * own.link.prices.0).max(own.sum * own.link.prices.1));
        self.constant_cost
            + of_links
                .chain(self.mixtures.iter().flatten().map(|own| own.weight * own.pattern.cost))
                .sum::<f64>()
    }
}
