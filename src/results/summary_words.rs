//! The figures of a whole run in words, for the terminal and the report.

use super::summary::Summary;
use super::visits::Responders;
use crate::words::{grouped, or_dash, people, row, table};

impl Summary {
    pub fn headline(&self) -> String {
        let (occupants, out) = self.occupants();
        let (left, all) = (grouped(out), people(occupants));
        let rest = self.those_remaining();
        if let (None, Some(time)) = (self.evacuation_time, self.time_to_safety) {
            return format!(
                "Time to safety: {time:.1} s for {all}; {left} out, {} in a refuge",
                grouped(occupants - out)
            );
        }
        if self.ends_on_a_journey() {
            let (there, coming) = (grouped(self.at_waypoints), grouped(self.on_a_journey - self.at_waypoints));
            let time = self.simulated_seconds;
            return format!(
                "After {time:.1} s, {there} of {all} are at a waypoint, {coming} on their way to one, and {left} have left"
            );
        }
        match (self.evacuation_time, self.last_exit_time.filter(|_| self.has_ended())) {
            (Some(time), _) => format!("Evacuation time: {time:.1} s for {all}"),
            (None, Some(time)) => format!("Not evacuated: {left} of {all} left, the last after {time:.1} s; {rest}"),
            (None, None) => {
                format!("Not evacuated: {left} of {all} had left after {:.1} s; {rest}", self.simulated_seconds)
            }
        }
    }

    /// A header, and a row for each exit, door, line, stair and lift.
    pub fn passage_rows(&self) -> Vec<Vec<String>> {
        let rows = self.all_passages().map(|(kind, it)| {
            row![
                format!("{kind} {}", it.name),
                grouped(it.count),
                or_dash(it.first, 1),
                or_dash(it.last, 1),
                or_dash(it.flow, 2)
            ]
        });
        [row!["", "people", "first, s", "last, s", "flow, 1/s"]].into_iter().chain(rows).collect()
    }

    pub fn responders_in_words(&self) -> Option<String> {
        let Responders { count, left, fallen, last_exit_time, peak_fed } = self.responders.clone()?;
        let last = last_exit_time.map_or(String::new(), |time| format!(", the last after {time:.1} s"));
        let fallen = if fallen > 0 { format!("; {} fallen", grouped(fallen)) } else { String::new() };
        let dose = peak_fed.map_or(String::new(), |dose| format!("; highest dose {dose:.3}"));
        Some(format!(
            "Responders, who count in no other time or dose: {} of {} left{last}{fallen}{dose}",
            grouped(left),
            grouped(count)
        ))
    }

    fn visits_in_words(&self) -> String {
        let mut rows = vec![row!["", "visitors", "most at once", "longest queue", "mean wait, s"]];
        for (kind, list) in [("waypoint", &self.waypoints), ("refuge", &self.refuges)] {
            for it in list.iter().take(10) {
                let [visitors, most, queue] = [it.visitors, it.most, it.longest_queue].map(grouped);
                rows.push(row![format!("{kind} {}", it.name), visitors, most, queue, or_dash(it.mean_wait, 1)]);
            }
        }
        if rows.len() == 1 { String::new() } else { table(&rows, true) }
    }

    pub fn in_words(&self) -> String {
        let rows = self.passage_rows();
        let passages = if rows.len() == 1 { String::new() } else { table(&rows[..rows.len().min(21)], true) };
        let more =
            if rows.len() > 21 { format!("… and {} more in summary.json\n", rows.len() - 21) } else { String::new() };
        let rate = self.agent_steps as f64 / self.stepping_seconds.max(1e-9) / 1e6;
        let force = self.peak_force.map_or(String::new(), |force| format!(", peak force {} N", grouped(force.round())));
        let smoke = self.smoke_in_words() + &self.responders_in_words().map_or(String::new(), |text| text + "\n");
        let more = more + &self.visits_in_words();
        let start = if self.mean_peak_panic > 0.0 {
            format!("Mean peak panic {:.2}, mean", self.mean_peak_panic)
        } else {
            "Mean".into()
        };
        format!(
            "{}\n{passages}{more}{start} work {:.1} kJ, peak density {:.1} people/m²{force}\n{smoke}Took {:.1} s at {rate:.2} million person-steps a second ({})\n",
            self.headline(),
            self.mean_strength_used / 1000.0,
            self.peak_density,
            self.wall_seconds,
            self.adapter,
        )
    }
}
