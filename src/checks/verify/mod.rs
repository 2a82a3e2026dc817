//! The standard tests, and the measurements that walking is held against.

pub mod corridors;
pub mod doors;
mod encounters;
pub mod forces;
mod iso;
mod rooms;
pub mod stairs;
pub mod stairwells;
pub mod urgent;

use super::experiment::{Experiment, experiments};

/// An experiment is fitted if `throng fit` aims at its measurements, even in another set-up.
pub const EXPERIMENTS: &[Experiment] = experiments! {
    "door-flows", true, fitted => doors::flows;
    "long-queue", true, fitted => doors::long_queue;
    "gate", true, fitted => doors::gate;
    "speed-density", true, fitted => corridors::speed_against_density;
    "one-speed", false, fitted => corridors::one_speed;
    "counterflow", true, fitted => corridors::counterflow;
    "stair-flows", true, fitted => stairs::capacity;
    "u-stair", true, fitted => stairwells::flows;
    "merging", true, fitted => stairwells::merging;
    "urgent-doors", true, fitted => urgent::doors;
    "dense-stream", true, fitted => urgent::dense_stream;
    "pushing", true, fitted => forces::rows;
    "waiting", true, predicted => forces::waiting;
    "deadlocks", true, predicted => encounters::deadlocks;
    "rimea-1", true, predicted => corridors::lone_walker;
    "rimea-2", true, predicted => stairs::up;
    "rimea-3", true, predicted => stairs::down;
    "rimea-4", false, fitted => corridors::kilometre;
    "rimea-5", true, predicted => rooms::delays;
    "rimea-6", true, predicted => corridors::corner;
    "rimea-7", true, predicted => rooms::ages;
    "rimea-8", false, predicted => stairs::three_storeys;
    "rimea-9", false, predicted => rooms::half_the_doors;
    "rimea-10", true, predicted => rooms::assigned_exits;
    "rimea-11", false, predicted => rooms::two_exits;
    "rimea-12", false, predicted => doors::gaps;
    "rimea-13", true, predicted => stairs::queue;
    "rimea-14", true, predicted => stairs::short_cut;
    "rimea-15", false, predicted => corridors::wide_corner;
    "rimea-16", true, fitted => corridors::single_file;
    "imo-4", true, predicted => doors::limited;
    "imo-8", false, predicted => corridors::opposed_rooms;
    "iso-7", true, predicted => iso::wheelchair_ahead;
    "iso-9", true, predicted => iso::closing_exit;
    "iso-14", true, predicted => iso::group;
    "iso-15", true, predicted => iso::social_influence;
    "iso-16", true, predicted => iso::affiliation;
    "iso-18", true, predicted => iso::walking_in_smoke;
    "iso-19", true, predicted => iso::incapacitation;
    "iso-20", true, predicted => iso::lift;
    "iso-21", true, predicted => iso::escalator;
};
