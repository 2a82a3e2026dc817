//! Who is in which group at given times of a run, which frames do not hold.

use crate::checks::experiment::Runner;
use crate::checks::scenario_builder::ScenarioBuilder;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::world::World;
use glam::Vec3;
use std::sync::Arc;

/// Someone who is still inside.
pub struct Member {
    pub panic: f64,
    /// In the plan, with the height.
    pub place: Vec3,
    pub leads: bool,
    /// How many more people their group has than at the start, counting those who are out.
    pub group_gain: f64,
}

pub struct Census {
    pub members: Vec<Member>,
    /// The people, inside or out, who are in another group than their first.
    pub changed_group: f64,
}

fn take(simulation: &mut Simulation) -> Result<Census> {
    let state = simulation.engine.save(false)?;
    let world = &simulation.world;
    let mut gains = vec![0.0; state.groups.len()];
    let mut changed_group = 0.0;
    for (mind, start) in state.minds.iter().zip(&world.people.starts).filter(|(mind, start)| mind.group != start.group)
    {
        gains[mind.group as usize] += 1.0;
        gains[start.group as usize] -= 1.0;
        changed_group += 1.0;
    }
    let members = state.bodies.iter().map(|body| {
        let group = state.minds[body.id as usize].group as usize;
        Member {
            panic: body.panic().into(),
            place: world.terrain.site.in_plan(body.position).as_vec2().extend(body.height),
            leads: state.groups.get(group).is_some_and(|group| group.leader == body.id),
            group_gain: gains.get(group).copied().unwrap_or(0.0),
        }
    });
    Ok(Census { members: members.collect(), changed_group })
}

/// For each seed, a census at each of the rising `times`.
pub fn censuses(runner: &Runner, builder: &ScenarioBuilder, times: &[f64]) -> Result<Vec<Vec<Census>>> {
    runner.each_seed(|seed, processor| {
        let world = World::build(&builder.clone().set("seed", seed).scenario(&runner.overrides)?)?;
        let mut simulation = Simulation::start(Arc::new(world), processor)?;
        let mut taken = Vec::new();
        let mut now = 0.0;
        for &time in times {
            simulation.advance(time - now)?;
            taken.push(take(&mut simulation)?);
            now = time;
        }
        Ok(taken)
    })
}
