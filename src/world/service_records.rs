//! The lifts and the places where people stay, as both engines read them.

use crate::model::layout::{constants, records};
use glam::Vec2;

constants! {
    /// A distribution of times is kept as this many equally likely ones.
    QUANTILES: u32 = 64;

    /// The kinds of stay. People pass through; wait; crowd towards something; are served; shelter; or look for someone to fetch.
    PASSING: u32 = 0;
    WAITING_AREA: u32 = 1;
    AUDIENCE: u32 = 2;
    COUNTER: u32 = 3;
    REFUGE: u32 = 4;
    LOOKOUT: u32 = 5;
    /// The counters that each stay has in the tally. In a tick these gather those in its line, the complement of their least
    /// number, the places that are taken, and those who are there;
    LINED_UP: u32 = 0;
    LEAST_NUMBER: u32 = 1;
    PLACES_TAKEN: u32 = 2;
    ARRIVALS: u32 = 3;
    /// these hold what came of that: the tickets given out, the first number that is not called, the people in the line and
    /// in the area, and whether it is full;
    ISSUED: u32 = 4;
    UNCALLED: u32 = 5;
    LINE_LENGTH: u32 = 6;
    PRESENT: u32 = 7;
    IS_FULL: u32 = 8;
    /// and these are of the whole run: the visitors, their ticks in the line, and the most of any one. Then come its bids.
    VISITORS: u32 = 9;
    TICKS_IN_LINE: u32 = 10;
    LONGEST_IN_LINE: u32 = 11;
    PER_STAY: u32 = 12;
}

records! {
    /// One car or several, which share their calls.
    Lift {
        /// The middle of its door, and the place before it where riders are set down.
        door: Vec2,
        sill: Vec2,
        /// The middle of the car, and from there to the furthest that a rider stands along and across the door.
        centre: Vec2,
        along: Vec2,
        across: Vec2,
        sill_triangle: u32,
        gate: u32,
        /// Its stops are in the order of their distance from the first, to which it brings everyone.
        first_stop: u32,
        stops: u32,
        first_car: u32,
        cars: u32,
        capacity: u32,
        wheelchair_places: u32,
        speed: f32,
        acceleration: f32,
        door_time: f32,
        transfer_time: f32,
    }

    /// A floor that a lift passes.
    Stop {
        height: f32,
        /// In the car.
        triangle: u32,
    }

    /// What keeps people at a waypoint.
    Stay {
        kind: u32,
        /// Where its dwell times start among the numbers, or `NONE`; and its times of release, in order.
        first_dwell: u32,
        first_release: u32,
        releases: u32,
        /// An audience's people/m² in each of `QUANTILES` rings round its front, and the width of one, m.
        first_packing: u32,
        ring_width: f32,
        /// The places over which people spread, in the order of their tickets.
        first_place: u32,
        places: u32,
        /// The points of what an audience faces.
        first_of_front: u32,
        front_points: u32,
        /// The places of its line, from the head.
        first_in_line: u32,
        line_places: u32,
        /// The people that it takes at once or else `NONE`, and how many of those a wheelchair counts as.
        capacity: u32,
        wheelchair_places: u32,
        /// Among the counters of all stays. Each person bids for a ticket in one of its slots.
        first_counter: u32,
        slots: u32,
    }

    /// A helper's leg: whom they fetch, and where that person waits.
    Fetch {
        place: Vec2,
        /// How near to it the helper has to come, m.
        reach: f32,
        charge: u32,
        helper: u32,
        /// The leg of the team's next helper, in a ring.
        mate: u32,
    }
}

impl Lift {
    /// The seconds to speed up over a distance, and the highest speed on it.
    fn run_up(&self, metres: f32) -> (f32, f32) {
        let speed = self.speed.min((metres * self.acceleration).sqrt()).max(1e-6);
        (speed / self.acceleration, speed)
    }

    /// From rest to rest, s.
    pub fn travel_time(&self, metres: f32) -> f32 {
        let (run_up, speed) = self.run_up(metres);
        metres / speed + run_up
    }

    /// The part of a distance that a car has covered after some seconds, m.
    pub fn travelled(&self, metres: f32, seconds: f32) -> f32 {
        let (run_up, speed) = self.run_up(metres);
        let left = (self.travel_time(metres) - seconds).max(0.0);
        if seconds < run_up {
            0.5 * self.acceleration * seconds * seconds
        } else if left < run_up {
            metres - 0.5 * self.acceleration * left * left
        } else {
            speed * (seconds - 0.5 * run_up)
        }
    }

    /// Out to a floor and back with some riders, until the doors have closed again, s.
    pub fn round_trip(&self, metres: f32, riders: f32) -> f32 {
        2.0 * self.travel_time(metres) + 4.0 * self.door_time + 2.0 * riders * self.transfer_time
    }

    /// Where a rider stands. The first go to the back.
    pub fn place_of(&self, seat: u32) -> Vec2 {
        let mut columns = 1;
        while columns * columns < self.capacity {
            columns += 1;
        }
        let shares = (Vec2::new((seat % columns) as f32, (seat / columns) as f32) + 0.5) / columns as f32;
        self.centre + self.along * (2.0 * shares.x - 1.0) + self.across * (2.0 * shares.y - 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;

    #[test]
    fn a_car_speeds_up_cruises_and_brakes() {
        let lift = Lift { speed: 2.0, acceleration: 1.0, ..Default::default() };
        // 2 s and 2 m at each end, and 16 m at full speed. Over 1 m it never gets there.
        assert_eq!([20.0, 1.0].map(|metres| lift.travel_time(metres)), [12.0, 2.0]);
        for (seconds, metres) in [(1.0, 0.5), (6.0, 10.0), (11.0, 19.5), (13.0, 20.0)] {
            assert_near(lift.travelled(20.0, seconds), metres, 1e-5);
        }
    }
}
