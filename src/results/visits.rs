//! The figures of waypoints at which people stay, and of responders.

use super::outcome::Outcome;
use super::timeline::Timeline;
use crate::model::records::{FALLEN, LEFT, TICK};
use crate::words::rounded;
use crate::world::World;
use crate::world::records::{LONGEST_IN_LINE, LOOKOUT, PASSING, REFUGE, Stay, TICKS_IN_LINE, VISITORS};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Visits {
    pub name: String,
    pub visitors: u32,
    pub most: u32,
    pub longest_queue: u32,
    pub mean_wait: Option<f64>,
    pub longest_wait: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Responders {
    pub count: usize,
    pub left: usize,
    pub fallen: usize,
    pub last_exit_time: Option<f64>,
    pub peak_fed: Option<f64>,
}

impl World {
    /// The waiting areas, counters and refuges, each with its number among the waypoints.
    pub fn visited_stays(&self) -> impl Iterator<Item = (usize, &Stay)> {
        self.people.stays.list.iter().enumerate().filter(|(_, stay)| !matches!(stay.kind, PASSING | LOOKOUT))
    }

    /// What the timeline's columns of a stay begin with.
    pub fn stem_of_stay(&self, waypoint: usize) -> String {
        let is_refuge = self.people.stays.list[waypoint].kind == REFUGE;
        format!("{}:{}", if is_refuge { "refuge" } else { "waypoint" }, self.spec.waypoint[waypoint].name)
    }
}

/// Those of the waypoints, and those of the refuges.
pub fn of(outcome: &Outcome, timeline: &Timeline) -> [Vec<Visits>; 2] {
    let world = &outcome.world;
    let mut lists = [Vec::new(), Vec::new()];
    for (waypoint, stay) in world.visited_stays() {
        let count = |which: u32| outcome.last.counters.of_stay(&world.people.stays, stay, which);
        let stem = world.stem_of_stay(waypoint);
        let most = |what: &str| timeline.column(&format!("{stem}:{what}")).into_iter().fold(0.0, f64::max) as u32;
        let (visitors, seconds) = (count(VISITORS), |which: u32| f64::from(count(which)) * f64::from(TICK));
        lists[usize::from(stay.kind == REFUGE)].push(Visits {
            name: world.spec.waypoint[waypoint].name.clone(),
            visitors,
            most: most("people"),
            longest_queue: most("queue"),
            mean_wait: (visitors > 0).then(|| rounded(seconds(TICKS_IN_LINE) / f64::from(visitors))),
            longest_wait: (visitors > 0).then(|| seconds(LONGEST_IN_LINE)),
        });
    }
    lists
}

pub fn responders(outcome: &Outcome) -> Option<Responders> {
    let ids: Vec<usize> = (0..outcome.minds.len()).filter(|&id| outcome.responds(id)).collect();
    let count = |status: u32| ids.iter().filter(|&&id| outcome.minds[id].status == status).count();
    let doses = ids.iter().filter_map(|&id| outcome.doses.get(id));
    (!ids.is_empty()).then(|| Responders {
        count: ids.len(),
        left: count(LEFT),
        fallen: count(FALLEN),
        last_exit_time: ids.iter().filter_map(|&id| outcome.exit_time(&outcome.minds[id])).reduce(f64::max),
        peak_fed: doses.map(|dose| rounded(dose.fed().into())).reduce(f64::max),
    })
}
