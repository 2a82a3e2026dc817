//! The product as its users meet it: through the program and the library. One binary links faster than many.

mod commands;
mod engines;
mod floors;
mod gates;
mod panic;
mod plans;
mod random_plans;
mod real_data;
mod results;
mod routes;
mod support;
mod walls;
