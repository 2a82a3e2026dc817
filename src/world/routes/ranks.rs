//! How long people wait for their turn at a gate with a flow limit.

/// The people bound for limited gates, in the order in which they will get there.
pub struct Ranks {
    /// A gate, the cost of the way to the goal, and the people at most that far along for that gate.
    entries: Vec<(u16, f64, u32)>,
}

impl Ranks {
    /// From a gate, a cost and a number of people, for each place.
    pub fn of(mut entries: Vec<(u16, f64, u32)>) -> Self {
        entries.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for queue in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            (1..queue.len()).for_each(|place| queue[place].2 += queue[place - 1].2);
        }
        Self { entries }
    }

    /// Everyone who is no further from the goal counts, whether or not they have chosen it. So those on their way to
    /// a gate deter others at once, and a crowd does not shuttle between two.
    pub fn ahead_of(&self, gate: u16, cost: f64) -> u32 {
        let before = &self.entries[..self.entries.partition_point(|entry| (entry.0, entry.1) <= (gate, cost))];
        before.last().filter(|entry| entry.0 == gate).map_or(0, |entry| entry.2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_those_nearer_to_the_same_gate_are_ahead() {
        let ranks = Ranks::of(vec![(1, 5.0, 7), (0, 2.0, 3), (0, 0.0, 4), (1, 9.0, 1)]);
        let ahead = [(0, 0.0), (0, 1.9), (0, 30.0), (1, 4.0), (1, 9.0), (2, 9.0)]
            .map(|(gate, cost)| ranks.ahead_of(gate, cost));
        assert_eq!(ahead, [4, 4, 7, 0, 8, 0]);
    }
}
