//! Loads a scenario, steps it and reads snapshots: `cargo run --release --example step_by_step [SCENARIO]`.

use throng::{Backend, PersonState, Scenario, Simulation};

fn main() -> Result<(), throng::Error> {
    let path = std::env::args().nth(1).unwrap_or("scenarios/example.toml".into());
    // Overrides are those of `--set`.
    let scenario = Scenario::load_with(path, &["seed=7".into()])?;
    let mut simulation = Simulation::new(&scenario, Backend::Auto)?;
    while simulation.time() < 600.0 {
        simulation.advance(5.0)?;
        let snapshot = simulation.snapshot()?;
        let panicked = snapshot.people.iter().filter(|person| person.state == PersonState::Expressive).count();
        println!(
            "{:>5} s: {} inside, {panicked} of them showing panic; {} out",
            snapshot.time,
            snapshot.people.len(),
            snapshot.evacuated
        );
        if snapshot.people.is_empty() && snapshot.not_entered == 0 {
            break;
        }
    }
    Ok(())
}
