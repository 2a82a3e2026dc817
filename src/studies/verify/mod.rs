//! The standard tests, and the measurements that walking is held against.

mod corridors;
mod doors;
mod encounters;
mod rooms;
mod stairs;

use super::lab::{Experiment, experiments};

pub const EXPERIMENTS: &[Experiment] = experiments! {
    "door-flows", true => doors::flows;
    "long-queue", true => doors::long_queue;
    "gate", true => doors::gate;
    "speed-density", true => corridors::speed_against_density;
    "counterflow", true => corridors::counterflow;
    "stair-flows", true => stairs::capacity;
    "deadlocks", true => encounters::deadlocks;
    "rimea-1", true => corridors::lone_walker;
    "rimea-2", true => stairs::up;
    "rimea-3", true => stairs::down;
    "rimea-4", false => corridors::kilometre;
    "rimea-5", true => rooms::delays;
    "rimea-6", true => corridors::corner;
    "rimea-7", true => rooms::ages;
    "rimea-8", false => stairs::three_storeys;
    "rimea-9", false => rooms::half_the_doors;
    "rimea-10", true => rooms::assigned_exits;
    "rimea-11", false => rooms::two_exits;
    "rimea-12", false => doors::gaps;
    "rimea-13", true => stairs::queue;
    "rimea-14", true => stairs::short_cut;
    "rimea-15", false => corridors::wide_corner;
    "rimea-16", true => corridors::single_file;
    "imo-4", true => doors::limited;
    "imo-8", false => corridors::opposed_rooms;
};
