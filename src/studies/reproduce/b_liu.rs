//! B. Liu et al. 2018: routes round hazards and crowds.

use super::{exceeds, paths_of, scene};
use crate::error::Result;
use crate::studies::findings::Findings;
use crate::studies::lab::Lab;
use crate::studies::sketch::{Rectangle, Sketch, wkt};
use crate::studies::statistics::{Sample, listed};
use crate::studies::trial::Trial;
use crate::world::World;
use crate::world::routes::Planner;
use std::sync::Arc;
use std::time::Instant;

pub fn blocked_exit(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let (blocked, mut counts) = (scene!("maze"), Vec::new());
    for (name, sketch) in [("free", blocked.clone().set("hazard", "[]")), ("blocked", blocked)] {
        counts.push(lab.sample(&sketch, 0.0, |trial| trial.summary.exits[1].count.into())?);
        let trial = lab.first(&sketch, 2.0)?;
        findings.picture(&format!("-{name}"), || paths_of(&trial, &format!("The maze, with the nearer exit {name}")));
    }
    let holds = counts[0].mean() < 30.0 && counts[1].mean() >= 57.0;
    findings
        .add(
            "Of 60, those who take the far exit: near one free, blocked",
            "all turn to it (Fig. 4)",
            listed(&counts, 0),
            holds,
        )
        .of(&counts);
    Ok(())
}

pub fn crowd_in_the_way(lab: &Lab, findings: &mut Findings) -> Result<()> {
    // A slow crowd fills the middle of a field, on the straight way of eight faster people.
    let field = Sketch::of(&[[0.0, 0.0, 60.0, 30.0]])
        .exit("", [59.0, 12.0, 60.0, 18.0])
        .crowd([16.0, 10.0, 28.0, 20.0], "density = 1.2; speed = 0.6; hope = 0.7");
    let with = |hope: f64| {
        field
            .clone()
            .crowd([1.0, 12.0, 4.0, 18.0], format!("count = 8; speed = 1.5; hope = {hope}"))
            .set("model.emotion", "hope-fear")
            .set("model.motion", "sph")
    };
    let among_them = |trial: &Trial| {
        let first = trial.outcome.world.people.ids_of(1).start as u32;
        let company = |frame: &crate::results::frames::Frame| {
            let (crowd, walkers) = frame.people.split_at(frame.people.partition_point(|person| person.id < first));
            walkers
                .iter()
                .filter(|me| crowd.iter().filter(|other| (other.x - me.x).hypot(other.y - me.y) < 1.5).count() >= 3)
                .count()
        };
        trial.frames.iter().map(company).sum::<usize>() as f64 / 8.0
    };
    let seconds = [lab.sample(&with(0.4), 1.0, among_them)?, lab.sample(&with(0.7), 1.0, among_them)?];
    let holds = exceeds(&seconds[1], &seconds[0]) && seconds[0].mean() < 0.5 * seconds[1].mean();
    findings
        .add(
            "Seconds within a crowd, by our route weights: fear 0.6, hope 0.7",
            "go round it; join it (Fig. 5)",
            listed(&seconds, 1),
            holds,
        )
        .of(&seconds);
    for (name, hope) in [("fearful", 0.4), ("hopeful", 0.7)] {
        let trial = lab.first(&with(hope), 2.0)?;
        findings.picture(&format!("-{name}"), || paths_of(&trial, &format!("Eight {name} people meet a crowd")));
    }
    Ok(())
}

pub fn replanning(lab: &Lab, findings: &mut Findings) -> Result<()> {
    for (pillars, paper) in [(8, 0.15), (17, 0.64)] {
        let side = 5.0 * f64::from(pillars);
        let corners = (0..pillars * pillars)
            .map(|index| (2.0 + 5.0 * f64::from(index % pillars), 2.0 + 5.0 * f64::from(index / pillars)));
        let pillars: Vec<Rectangle> = corners.map(|(x, y)| [x, y, x + 1.5, y + 1.5]).collect();
        let hall = Sketch::of(&[[0.0, 0.0, side, side]])
            .and(format!("obstacles = [{}]", wkt(&pillars)))
            .exit("", [side - 1.0, side - 1.0, side, side])
            .people([[1.0, 1.0]], "");
        let world = Arc::new(World::build(
            &hall.with("hazard", format!("position = [{0}, {0}]; radius = 10", side / 2.0)).scenario(&lab.overrides)?,
        )?);
        let time = |_| {
            let started = Instant::now();
            Planner::new(world.clone(), Default::default());
            started.elapsed().as_secs_f64()
        };
        let (seconds, faces) = (
            lab.seeds.clone().map(time).collect::<Sample>(),
            crate::words::grouped(world.terrain.mesh.triangles.len()),
        );
        findings
            .add(
                format!("Seconds to replan for everyone on {faces} faces"),
                format!("{paper} for one path, on a 3 GHz core"),
                seconds.shown(3),
                seconds.mean() <= paper,
            )
            .of([&seconds]);
    }
    Ok(())
}
