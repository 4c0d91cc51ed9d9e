//! An instance, and the formats of Solomon and of Li and Lim.
//!
//! Both begin with the number of vans and their capacity. Then the depot and each customer have a
//! line: the number, the coordinates, the demand, the window and the service time. Li and Lim add
//! the numbers of the pickup and of the delivery.

use crate::fields::{Fields, LARGEST, rows};

/// The model has a number for each two places.
const MOST_PLACES: usize = 5000;

#[derive(Debug, PartialEq)]
pub struct Place {
    pub point: [f64; 2],
    /// What is brought from the depot.
    pub demand: i64,
    pub open: i64,
    pub close: i64,
    pub service: i64,
}

#[derive(Debug, PartialEq)]
pub struct Instance {
    pub vans: usize,
    pub capacity: i64,
    /// The depot comes first.
    pub places: Vec<Place>,
    /// The place of a pickup, that of its delivery, and the amount.
    pub shipments: Vec<(usize, usize, i64)>,
    /// Times and distances are the file's times this, rounded down. Results are published in tenths
    /// for Solomon's instances, and unrounded for Li and Lim's, which get thousandths.
    pub scale: i64,
}

impl Instance {
    pub fn distances(&self) -> Vec<Vec<i64>> {
        let distance =
            |a: [f64; 2], b: [f64; 2]| ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt();
        let scaled = |a: &Place, b: &Place| (self.scale as f64 * distance(a.point, b.point)) as i64;
        self.places.iter().map(|a| self.places.iter().map(|b| scaled(a, b)).collect()).collect()
    }
}

pub fn parse(text: &str) -> Result<Instance, String> {
    // A title may begin with a number, but it goes on with words.
    let is_title = |row: &Fields| {
        row.rest.len() < 2 || row.rest.clone().any(|own| own.parse::<f64>().is_err())
    };
    let mut rows = rows(text).skip_while(is_title);
    let mut header = rows.next().ok_or("there is no instance in it")?;
    let vans = header.index("the number of vans", 1..=MOST_PLACES)?;
    let capacity = header.amount("the capacity")?;
    // Li and Lim give a speed too, which their instances do not use.
    let has_shipments = header.rest.next().is_some();
    header.end("the number of vans, their capacity and their speed")?;
    let mut rows = Vec::from_iter(rows.skip_while(|row| !row.is_numeric()));
    if !(1..=MOST_PLACES).contains(&rows.len()) {
        return Err(
            header.error(format!("1 to {MOST_PLACES} places must follow, and {} do", rows.len()))
        );
    }
    let (scale, last) = (if has_shipments { 1000 } else { 10 }, rows.len() - 1);
    let (mut places, mut partners) = (Vec::new(), Vec::new());
    for (number, row) in rows.iter_mut().enumerate() {
        row.index("the number of the place", number..=number)?;
        let point = row.point()?;
        let most = if number == 0 { 0 } else { capacity };
        let demand = row.whole(
            "a demand within the capacity",
            if has_shipments { -most..=most } else { 0..=most },
        )?;
        let open = row.amount("the ready time")?;
        let close = row.whole("a due date that is not before the ready time", open..=LARGEST)?;
        let [open, close, service] =
            [open, close, row.amount("the service time")?].map(|time| scale * time);
        places.push(Place { point, demand, open, close, service });
        if has_shipments {
            partners.push([
                row.index("the number of its pickup", 0..=last)?,
                row.index("the number of its delivery", 0..=last)?,
            ]);
        }
        row.end("the last column")?;
    }
    let shipments = shipments(&places, &partners, &rows)?;
    places.iter_mut().filter(|_| has_shipments).for_each(|place| place.demand = 0);
    Ok(Instance { vans, capacity, places, shipments, scale })
}

/// Each place has the numbers of its pickup and of its delivery, of which one is 0. Partners must
/// name each other.
fn shipments(
    places: &[Place],
    partners: &[[usize; 2]],
    rows: &[Fields],
) -> Result<Vec<(usize, usize, i64)>, String> {
    let mut shipments = Vec::new();
    for (own, &named) in partners.iter().enumerate().skip(1) {
        let (pickup, delivery) = match named {
            [0, delivery @ (1..)] => (own, delivery),
            [pickup @ (1..), 0] => (pickup, own),
            _ => return Err(rows[own].error("it must name either a pickup or a delivery")),
        };
        let amount = places[pickup].demand;
        if (partners[pickup], partners[delivery]) != ([0, delivery], [pickup, 0]) {
            return Err(
                rows[own].error(format!("places {pickup} and {delivery} do not name each other"))
            );
        } else if amount < 0 || places[delivery].demand != -amount {
            return Err(rows[own]
                .error(format!("place {delivery} must deliver what place {pickup} picks up")));
        }
        shipments.extend((own == pickup).then_some((pickup, delivery, amount)));
    }
    Ok(shipments)
}
