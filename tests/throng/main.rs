//! The product as its users meet it: through the program and the library. One binary links faster than many.

mod buildings;
mod cases;
mod cautions;
mod commands;
mod contagion;
mod crushes;
mod danger;
mod docs;
mod engines;
mod exits;
mod floors;
mod gates;
mod handing_on;
mod models;
mod panic;
mod plans;
mod queues;
mod random_halls;
mod random_plans;
mod real_data;
mod refusals;
mod results;
mod routes;
mod saved_files;
#[cfg(unix)]
mod slurm;
mod stairwells;
mod stopping;
mod stored_formats;
mod support;
mod sweeps;
mod waiting;
mod walls;
mod ways;
