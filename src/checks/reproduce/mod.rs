//! The experiments of the five papers. A row's text names each constant that is not the default.

mod b_liu;
mod claim;
mod figures;
mod mao;
mod xu_2019;
mod xu_2020;
mod z_liu;

use super::experiment::{Experiment, experiments};

pub const EXPERIMENTS: &[Experiment] = experiments! {
    "xu-2020-speed", false => xu_2020::speed;
    "xu-2020-models", false => xu_2020::four_models;
    "xu-2020-subway", true => xu_2020::subway;
    "xu-2020-heat", true => xu_2020::heat;
    "xu-2020-durupinar", true => xu_2020::against_durupinar;
    "xu-2019-panic", true => xu_2019::panic;
    "xu-2019-paths", true => xu_2019::paths;
    "xu-2019-levels", true => xu_2019::levels;
    "xu-2019-office", true => xu_2019::office;
    "mao-emotion", false => mao::emotion;
    "mao-calming", true => mao::calming;
    "mao-leaders", true => mao::leaders;
    "mao-groups", true => mao::groups;
    "mao-training", false => mao::training;
    "mao-followers", true => mao::followers;
    "mao-models", false => mao::against_others;
    "z-liu-contagion", false => z_liu::contagion;
    "z-liu-neurotic", false => z_liu::neurotic;
    "z-liu-exits", false => z_liu::exits;
    "z-liu-unfamiliar", false => z_liu::unfamiliar;
    "b-liu-density", true => b_liu::dense_ground;
    "b-liu-hazard", true => b_liu::hazard_on_the_way;
    "b-liu-exit", true => b_liu::blocked_exit;
    "b-liu-crowd", true => b_liu::crowd_in_the_way;
    "b-liu-rvo", false => b_liu::against_rvo;
    "b-liu-speed", false => b_liu::computing_time;
    "b-liu-replanning", true => b_liu::replanning;
};
