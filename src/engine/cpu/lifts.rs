//! Lifts. People call one from its sill. A car fetches from the floor that has waited longest, and from others on its way
//! back while it has room. Riders are carried in, along and out, and touch nobody meanwhile.

use super::Cpu;
use super::gates::Passages;
use super::scene::Scene;
use crate::engine::State;
use crate::engine::records::{BID_STEPS, *};
use crate::model::records::{Body, CARRIED, IN_A_LIFT, INSIDE, LARGEST_ON_FOOT, Mind, NONE, TICK, unit};
use crate::world::people::Place;
use crate::world::records::{Lift, Stop, WALKING};
use glam::Vec2;

/// Who waits at a stop. At the first they are riders who wait for room to step out.
#[derive(Clone, Copy, Default)]
struct Call {
    /// Those within `BOARDING_REACH`, and the complement of the bits of the earliest time at which one of them called.
    callers: u32,
    earliest: u32,
    /// For those on foot and for those in wheelchairs: how many are in the lobby, and the bid of the nearest caller.
    in_lobby: [u32; 2],
    bids: [u32; 2],
}

/// One lift in one tick.
struct Bank<'a> {
    number: u32,
    lift: &'a Lift,
    stops: &'a [Stop],
    calls: &'a mut [Call],
    cars: &'a mut [Car],
    riders: &'a mut [Rider],
    is_running: bool,
    time: f32,
}

fn bidder(bid: u32) -> usize {
    (!bid & ((1 << ID_BITS) - 1)) as usize
}

impl Cpu {
    pub(super) fn lifts(&mut self) {
        let State { clock, bodies, starts, minds, cars, riders, .. } = &mut self.state;
        let scene = &self.scene;
        let lifts = &self.scene.world.terrain.lifts;
        let time = self.scene.time(clock.step);
        let mut calls = vec![Call::default(); lifts.stops.len()];
        for body in bodies.iter() {
            scene.call_lift(body, &minds[body.id as usize], &mut riders[body.id as usize], &mut calls, time);
        }
        for (number, lift) in (0..).zip(&lifts.list) {
            let stops = lift.first_stop as usize..(lift.first_stop + lift.stops) as usize;
            let home = calls[stops.start];
            let height = lifts.stops[stops.start].height;
            if home.callers > 0 {
                let rider = &mut riders[bidder(home.bids[0])];
                let sill = Place { position: lift.sill, height, triangle: NONE };
                let is_overdue = time - rider.called_at > LONGEST_STEPPING_OUT;
                if is_overdue || scene.has_room(bodies, starts, sill, rider.radius, SETTING_DOWN_ROOM) {
                    rider.leg = STEPS_OUT;
                }
            }
            let mut bank = Bank {
                number,
                lift,
                stops: &lifts.stops[stops.clone()],
                calls: &mut calls[stops],
                cars: &mut cars[lift.first_car as usize..][..lift.cars as usize],
                riders,
                is_running: scene.gates[lift.gate as usize].open != 0,
                time,
            };
            for car in 0..lift.cars as usize {
                bank.run_car(car);
            }
        }
        let passages = scene.passages(&self.tally, clock.step);
        let mut has_riders = false;
        for body in bodies.iter_mut() {
            let (mind, rider) = (&mut minds[body.id as usize], &mut riders[body.id as usize]);
            if rider.leg != NOT_RIDING && mind.status == INSIDE {
                scene.ride(body, mind, rider, &cars[rider.car as usize], &passages);
                has_riders = true;
            }
        }
        if has_riders {
            self.discs.fill(bodies);
        }
    }
}

impl Scene {
    #[inline]
    fn call_lift(&self, body: &Body, mind: &Mind, rider: &mut Rider, calls: &mut [Call], time: f32) {
        let terrain = &self.world.terrain;
        let called_at = std::mem::replace(&mut rider.called_at, -1.0);
        let called_at = if called_at < 0.0 { time } else { called_at };
        if rider.leg == TO_SILL && mind.status == INSIDE {
            let lift = &terrain.lifts.list[rider.lift as usize];
            if body.position == lift.sill {
                let call = &mut calls[lift.first_stop as usize];
                (call.callers, call.bids[0]) = (call.callers + 1, call.bids[0].max(!body.id));
                rider.called_at = called_at;
            }
        }
        if !body.follows_route() || mind.way == NONE || terrain.ways.list[mind.way as usize].stop == NONE {
            return;
        }
        let call = &mut calls[terrain.ways.list[mind.way as usize].stop as usize];
        let metres = self.route(body.field, body.triangle).metres;
        let size = usize::from(body.radius > LARGEST_ON_FOOT);
        call.in_lobby[size] += u32::from(metres < LOBBY);
        if metres < BOARDING_REACH {
            rider.called_at = called_at;
            call.callers += 1;
            call.earliest = call.earliest.max(!rider.called_at.to_bits());
            call.bids[size] = call.bids[size].max(!(((metres * BID_STEPS) as u32) << ID_BITS | body.id));
        }
    }

    fn ride(&self, body: &mut Body, mind: &mut Mind, rider: &mut Rider, car: &Car, passages: &Passages) {
        let lifts = &self.world.terrain.lifts;
        let lift = &lifts.list[rider.lift as usize];
        if rider.leg == STEPS_OUT {
            body.set_down(&self.world.people.traits[body.id as usize], unit(lift.sill - lift.door));
            body.triangle = lift.sill_triangle;
            rider.leg = NOT_RIDING;
            return passages.count(lift.gate, FORWARD);
        }
        if rider.leg <= TO_SEAT && car.alighting == rider.seat {
            rider.leg = BACK_TO_DOOR;
        } else if body.field == CARRIED && body.position == lift.door && matches!(rider.leg, TO_DOOR | BACK_TO_DOOR) {
            rider.leg += 1;
        }
        let (goal, height, stop) = match rider.leg {
            TO_DOOR => (lift.door, body.height, None),
            TO_SEAT => (lift.place_of(rider.seat), car.height, Some(car.nearest)),
            leg => (
                if leg == TO_SILL { lift.sill } else { lift.door },
                lifts.stops[lift.first_stop as usize].height,
                Some(0),
            ),
        };
        if let Some(stop) = stop {
            body.triangle = lifts.stops[(lift.first_stop + stop) as usize].triangle;
        }
        body.carry_to(step_towards(body.position, goal), height);
        (mind.way, mind.activity) = (NONE, IN_A_LIFT);
    }
}

fn step_towards(from: Vec2, goal: Vec2) -> Vec2 {
    if from.distance(goal) < WALKING * TICK { goal } else { from + unit(goal - from) * (WALKING * TICK) }
}

impl Bank<'_> {
    fn places(&self, size: usize) -> u32 {
        [1, self.lift.wheelchair_places][size]
    }

    fn has_room_for(&self, car: &Car, size: usize) -> bool {
        self.is_running && car.load + self.places(size) <= self.lift.capacity
    }

    /// Whether someone there would fit in, and the cars that are bound there do not take all.
    fn is_wanted(&self, car: &Car, stop: u32) -> bool {
        let call = &self.calls[stop as usize];
        if !(0..2).any(|size| call.bids[size] != 0 && self.has_room_for(car, size)) {
            return false;
        }
        let others = self.cars.iter().filter(|other| other.stop == stop && matches!(other.phase, TRAVELLING | LOADING));
        let promised: u32 = others.map(|other| self.lift.capacity - other.load).sum();
        call.in_lobby[0] + call.in_lobby[1] * self.places(1) > promised
    }

    fn metres(&self, car: &Car) -> f32 {
        (self.stops[car.stop as usize].height - self.stops[car.origin as usize].height).abs()
    }

    fn send(&self, car: &mut Car, stop: u32, now: f32) {
        car.phase = TRAVELLING;
        car.origin = car.stop;
        car.stop = stop;
        car.until = now + self.lift.travel_time(self.metres(car));
    }

    /// Returns whether the car has gone on to another phase, which may be over in this tick too.
    fn advance(&mut self, index: usize, car: &mut Car) -> bool {
        // Each phase begins when the last ended, so that rounding to ticks does not add up.
        let lift = self.lift;
        let now = car.until.max(self.time - TICK);
        match car.phase {
            IDLE => {
                let wanted = (1..lift.stops).filter(|&stop| self.is_wanted(car, stop));
                let Some(stop) = wanted.max_by_key(|&stop| self.calls[stop as usize].earliest) else { return false };
                car.set_out_at = now;
                self.send(car, stop, now);
            }
            TRAVELLING => {
                car.phase = if car.stop == 0 { UNLOADING } else { LOADING };
                car.until = now + lift.door_time;
            }
            LOADING => {
                let call = self.calls[car.stop as usize];
                if let Some(size) =
                    [1, 0].into_iter().find(|&size| call.bids[size] != 0 && self.has_room_for(car, size))
                {
                    let rider = &mut self.riders[bidder(call.bids[size])];
                    *rider = Rider {
                        leg: TO_DOOR,
                        lift: self.number,
                        car: lift.first_car + index as u32,
                        seat: car.riders,
                        ..*rider
                    };
                    let call = &mut self.calls[car.stop as usize];
                    (call.bids[size], call.in_lobby[size]) = (0, call.in_lobby[size] - 1);
                    car.load += self.places(size);
                    car.riders += 1;
                    car.until = now + lift.transfer_time;
                    return false;
                }
                let more_may_board = (0..2).any(|size| call.in_lobby[size] > 0 && self.has_room_for(car, size));
                if more_may_board && self.time - car.until < HOLDING_DOORS {
                    return false;
                }
                car.phase = CLOSING;
                car.until = now + lift.door_time;
            }
            UNLOADING if car.let_out < car.riders => {
                if self.calls[0].callers < MOST_IN_DOORWAY {
                    car.alighting = car.let_out;
                    car.let_out += 1;
                    car.until = now + lift.transfer_time;
                }
                return false;
            }
            UNLOADING => {
                car.phase = CLOSING;
                car.until = now + lift.door_time;
                if car.riders > 0 {
                    car.trips += 1;
                    car.busy = car.busy + car.until - car.set_out_at;
                }
                car.load = 0;
                car.riders = 0;
                car.let_out = 0;
            }
            _ if car.stop == 0 => car.phase = IDLE,
            _ => self.send(car, (1..car.stop).rfind(|&stop| self.is_wanted(car, stop)).unwrap_or(0), now),
        }
        true
    }

    fn run_car(&mut self, index: usize) {
        let mut car = Car { alighting: NONE, ..self.cars[index] };
        for _ in 0..PHASES_A_TICK {
            if self.time < car.until || !self.advance(index, &mut car) {
                break;
            }
        }
        // Where it will be at the next tick, by when its riders are there too.
        let start = self.stops[car.origin as usize].height;
        let end = self.stops[car.stop as usize].height;
        car.height = end;
        if car.phase == TRAVELLING {
            let seconds = self.time + TICK - car.until + self.lift.travel_time(self.metres(&car));
            car.height = start + (end - start).signum() * self.lift.travelled(self.metres(&car), seconds);
        }
        while car.nearest != car.stop {
            let next = if car.nearest < car.stop { car.nearest + 1 } else { car.nearest - 1 };
            let off = |stop: u32| (self.stops[stop as usize].height - car.height).abs();
            if off(next) > off(car.nearest) {
                break;
            }
            car.nearest = next;
        }
        self.cars[index] = car;
    }
}
