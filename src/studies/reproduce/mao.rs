//! Mao et al. 2019: leaders and their groups.

use super::{exceeds, scene};
use crate::engine::Stage;
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::simulation::Simulation;
use crate::studies::findings::Findings;
use crate::studies::lab::Lab;
use crate::studies::sketch::Sketch;
use crate::studies::statistics::{Sample, listed};
use crate::world::World;
use std::sync::Arc;

/// The paper's room of 20 × 20 m with seven exits.
fn room(leaders: u32) -> Sketch {
    let doors = [
        [3.0, -1.0, 4.0, 0.0],
        [10.0, -1.0, 11.0, 0.0],
        [16.0, -1.0, 17.0, 0.0],
        [5.0, 20.0, 6.0, 21.0],
        [14.0, 20.0, 15.0, 21.0],
        [-1.0, 9.0, 0.0, 10.0],
        [20.0, 9.0, 21.0, 10.0],
    ];
    let room = doors
        .iter()
        .fold(Sketch::of(&[&doors[..], &[[0.0, 0.0, 20.0, 20.0]]].concat()), |sketch, &door| sketch.exit("", door));
    room.crowd([0.0, 0.0, 20.0, 20.0], format!("count = 200; training = 0.9; leaders = {leaders}"))
        .with("hazard", "position = [10, 10]; radius = 10")
        .set("model.emotion", "leader-follower")
}

pub fn leaders(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let counts = [5, 10, 15, 20];
    let times = counts.map(|leaders| lab.times(&room(leaders))).into_iter().collect::<Result<Vec<_>>>()?;
    let pair = [times[2].clone(), times[0].clone()];
    let finding = findings.add(
        "Evacuation time with 15 and with 5 leaders, s",
        "47 against 68",
        listed(&pair, 0),
        exceeds(&pair[1], &pair[0]),
    );
    finding.of(&pair).reason = "followers out of their leader's sight know the way themselves".into();
    findings.chart(
        "",
        Chart::new("Leaders", "leaders", "evacuation time, s")
            .dotted_line("simulated", counts.map(f64::from).into_iter().zip(times.iter().map(Sample::mean)))
            .points("paper", [(5.0, 68.0), (15.0, 47.0)]),
    );
    Ok(())
}

/// For each group at one time: its leader's panic, and how many it has beside those it started with.
struct Groups {
    leaders: Vec<(f64, f64)>,
    crowd_panic: f64,
}

fn groups_at(lab: &Lab, sketch: &Sketch, seed: u64, seconds: f64) -> Result<Groups> {
    let mut simulation = Simulation::start(
        Arc::new(World::build(&sketch.clone().set("seed", seed).scenario(&lab.overrides)?)?),
        &lab.processor,
    )?;
    simulation.advance(seconds)?;
    simulation.engine.run(&mut [Stage::Groups].into_iter().filter(|_| simulation.world.people.groups > 0))?;
    let (state, starts) = (simulation.engine.save(false)?, &simulation.world.people.starts);
    let gained = |group: u32| {
        state.minds.iter().filter(|mind| mind.group == group).count() as f64
            - starts.iter().filter(|start| start.group == group).count() as f64
    };
    let leaders = (0..)
        .zip(&state.groups)
        .filter(|(_, group)| state.bodies.iter().any(|body| body.id == group.leader))
        .map(|(number, group)| (group.leader_panic.into(), gained(number)));
    Ok(Groups {
        leaders: leaders.collect(),
        crowd_panic: state.bodies.iter().map(|body| f64::from(body.panic())).collect::<Sample>().mean(),
    })
}

pub fn training(lab: &Lab, findings: &mut Findings) -> Result<()> {
    // Tables 1 and 2 at 10 s.
    const LEVELS: [(f64, f64, f64); 5] =
        [(0.1, 0.68, 0.76), (0.3, 0.52, 0.70), (0.5, 0.34, 0.61), (0.7, 0.24, 0.58), (0.9, 0.13, 0.56)];
    let (mut leaders, mut crowds) = (Vec::new(), Vec::new());
    for (level, ..) in LEVELS {
        let sketch = (0..5).fold(scene!("mall"), |sketch, crowd| sketch.set(&format!("crowd.{crowd}.training"), level));
        let runs = lab.seeds.clone().map(|seed| groups_at(lab, &sketch, seed, 10.0)).collect::<Result<Vec<_>>>()?;
        leaders.push(
            runs.iter()
                .map(|run| run.leaders.iter().map(|leader| leader.0).collect::<Sample>().mean())
                .collect::<Sample>(),
        );
        crowds.push(runs.iter().map(|run| run.crowd_panic).collect::<Sample>());
    }
    let mut chart = Chart::new("Panic at 10 s by training", "training level", "panic");
    for (who, samples, paper) in
        [("leaders", &leaders, LEVELS.map(|it| it.1)), ("the crowd", &crowds, LEVELS.map(|it| it.2))]
    {
        let falls = samples.windows(2).all(|pair| pair[1].mean() < pair[0].mean()) && exceeds(&samples[0], &samples[4]);
        let expected = format!("falling: {}", paper.map(|value| format!("{value:.2}")).join(", "));
        findings
            .add(format!("Panic of {who} at 10 s, for training 0.1, 0.3 … 0.9"), expected, listed(samples, 2), falls)
            .of(samples)
            .reason = "the fire outweighs the leaders".into();
        let levels = || LEVELS.iter().map(|level| level.0);
        chart = chart
            .dotted_line(who, levels().zip(samples.iter().map(Sample::mean)))
            .points(&format!("{who}, paper"), levels().zip(paper));
    }
    findings.chart("", chart);
    Ok(())
}

pub fn followers(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let mixed = room(15).set("crowd.0.training", "{ min = 0, max = 1 }");
    let leaders: Vec<(f64, f64)> = lab
        .seeds
        .clone()
        .map(|seed| Ok(groups_at(lab, &mixed, seed, 5.0)?.leaders))
        .collect::<Result<Vec<_>>>()?
        .concat();
    let change = [true, false].map(|panicked| {
        leaders.iter().filter(|leader| (leader.0 > 0.6) == panicked).map(|leader| leader.1).collect::<Sample>()
    });
    let holds = change[0].mean() < 0.0 && exceeds(&change[1], &change[0]);
    findings
        .add(
            "Followers gained in 5 s by strongly panicked leaders, and by the rest",
            "the panicked lose some (Fig. 13)",
            listed(&change, 1),
            holds,
        )
        .of(&change);
    findings.chart("", Chart::new("Groups after 5 s", "the leader's panic", "followers gained").points("", leaders));
    Ok(())
}

pub fn emotion(lab: &Lab, findings: &mut Findings) -> Result<()> {
    // Without emotion the groups and the fire are the same, and nobody takes anything to heart.
    let unmoved = (0..5).fold(scene!("mall"), |sketch, crowd| sketch.set(&format!("crowd.{crowd}.neuroticism"), -1));
    let times = [lab.times(&scene!("mall"))?, lab.times(&unmoved)?];
    let finding = findings.add(
        "Evacuation time of the mall with and without emotion, s",
        "shorter with it (Fig. 8)",
        listed(&times, 0),
        exceeds(&times[1], &times[0]),
    );
    finding.of(&times).reason = "the last out are those whom panic never reached".into();
    let [with, without] = [lab.curves(&scene!("mall"), "left")?, lab.curves(&unmoved, "left")?];
    findings.chart(
        "",
        Chart::new("The mall", "time, s", "people out")
            .line("with emotion", with.mean())
            .line("without", without.mean()),
    );
    Ok(())
}
