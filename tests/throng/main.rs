//! The product as its users meet it: through the program and the library. One binary links faster than many.

mod cautions;
mod commands;
mod docs;
mod engines;
mod floors;
mod gates;
mod handing_on;
mod models;
mod panic;
mod plans;
mod queues;
mod random_plans;
mod real_data;
mod refusals;
mod results;
mod routes;
mod saved_files;
mod stopping;
mod stored_formats;
mod support;
mod sweeps;
mod walls;
