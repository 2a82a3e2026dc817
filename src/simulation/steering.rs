//! What a script can order between two steps.
//!
//! Orders are gathered in a copy of the world, and take effect together when the simulation next advances. So a thousand
//! calls cost little more than one.

use crate::engine::records::Setup;
use crate::engine::schema::Life;
use crate::engine::{StageList, State};
use crate::error::{Error, Result};
use crate::model::emotion;
use crate::model::random::Dice;
use crate::model::records::{FALLEN, GAVE_UP_EXIT, LEFT, NONE, ON_THE_WAY, QUEUING, SHELTERING, STAYING};
use crate::scenario::parse;
use crate::scenario::spec::find;
use crate::simulation::{Orders, Simulation};
use crate::world::World;
use crate::world::records::QUEUE_ROW;
use crate::world::schedule::Access;
use std::ops::Range;
use std::sync::Arc;

impl Simulation {
    /// Closes an exit, a door, a stairwell or a lift, as its `closes` would now. People turn to other ways, and are trapped if there
    /// is none. Later times in the scenario still hold.
    pub fn close(&mut self, name: &str) -> Result<(), Error> {
        self.set_access(name, Access::ClosedForGood, "close")
    }

    /// Closes a way for a while, as a steward does. Those who have no other way, or are assigned to it, wait before it.
    pub fn hold(&mut self, name: &str) -> Result<(), Error> {
        self.set_access(name, Access::Closed, "hold")
    }

    /// Opens an exit, a door, a stairwell or a lift. Later times in the scenario still hold.
    pub fn open(&mut self, name: &str) -> Result<(), Error> {
        self.set_access(name, Access::Open, "open")
    }

    /// Alarms everyone, also a crowd whose own `alarm` is later. Each sets off after their `delay`.
    pub fn alarm(&mut self) {
        self.alarm_ids(0..self.world_as_ordered().people.traits.len());
    }

    /// Alarms one crowd.
    pub fn alarm_crowd(&mut self, name: &str) -> Result<(), Error> {
        let crowds = self.world_as_ordered().crowds();
        find(name, crowds.iter().map(|(crowd, _)| crowd.name.as_str()), "crowd", "alarm")?;
        // Those who were added to it have later ids.
        let parts: Vec<_> = crowds.into_iter().filter(|(crowd, _)| crowd.name == name).map(|(_, ids)| ids).collect();
        for ids in parts {
            self.alarm_ids(ids);
        }
        Ok(())
    }

    /// Adds a hazard from the keys of a `[[hazard]]` table, such as `"position = [5, 3]\nradius = 8"`. It starts now, unless it
    /// has a later `start`. Its position is in the metres of the snapshots, whatever the scenario's `crs`.
    pub fn add_hazard(&mut self, keys: &str) -> Result<(), Error> {
        let hazard = parse::hazard(keys, self.time())?;
        let mut warnings = Vec::from_iter(self.world.spec.warning_if_in_degrees(hazard.position.0));
        self.orders().world.add_hazard(hazard, &mut warnings)?;
        self.warnings.extend(warnings);
        Ok(())
    }

    /// Sends people to an exit, a waypoint or a refuge, with the rest of their groups. They are alarmed, know the way, and pass
    /// over any other waypoints. As with a crowd's `exit` or `refuge`, they take another if this one is barred for good. From a
    /// waypoint they leave, after any stay there. Those who have left are passed over.
    pub fn send(&mut self, ids: &[u32], name: &str) -> Result<(), Error> {
        self.check_ids("send", ids)?;
        let now = self.time() as f32;
        let Orders { world, sent, .. } = self.orders();
        let goal = world.goal_named(name)?;
        sent.extend(world.send(ids, goal, now));
        Ok(())
    }

    /// Ends the stay of all who are at a waypoint now. Those who come later stay as the scenario says.
    pub fn release(&mut self, name: &str) -> Result<(), Error> {
        let waypoints = self.world.waypoints_named(name)?;
        self.orders().released.extend(waypoints);
        Ok(())
    }

    pub(super) fn orders(&mut self) -> &mut Orders {
        let none =
            || Orders { world: World::clone(&self.world), sent: Vec::new(), panics: Vec::new(), released: Vec::new() };
        self.orders.get_or_insert_with(none)
    }

    pub(super) fn world_as_ordered(&self) -> &World {
        self.orders.as_ref().map_or(&self.world, |orders| &orders.world)
    }

    /// A rule may repeat its order each second. That must be no news, or everyone would think again each time.
    fn set_access(&mut self, name: &str, access: Access, call: &str) -> Result<()> {
        let world = self.world_as_ordered();
        let step = self.step;
        let mut gates = world.gates_named(name, call)?;
        gates.retain(|&gate| !world.terrain.schedule.is_set_to(gate, step, access));
        if !gates.is_empty() {
            self.orders().world.change_gates(&gates, step, access);
        }
        Ok(())
    }

    fn alarm_ids(&mut self, ids: Range<usize>) {
        let now = self.time() as f32;
        if self.world_as_ordered().people.traits[ids.clone()].iter().any(|person| person.hears_alarm_at(now)) {
            self.orders().world.sound_alarm(ids, now);
        }
    }

    pub(crate) fn carry_out_orders(&mut self) -> Result<()> {
        let Some(mut orders) = self.orders.take() else { return Ok(()) };
        if self.step == 0 {
            for (id, panic) in orders.panics {
                orders.world.people.starts[id].panic = panic;
            }
            // People settle who takes which way before the first step, and must do so again.
            self.go_on_as(Self::start(Arc::new(orders.world), &self.processor)?);
            return Ok(());
        }
        let sizes =
            |world: &World| [world.terrain.goals.list.len(), world.people.traits.len(), world.people.legs.len()];
        if sizes(&orders.world) == sizes(&self.world) && StageList::of(&orders.world) == self.stage_list {
            if !(orders.sent.is_empty() && orders.panics.is_empty() && orders.released.is_empty()) {
                let mut state = self.engine.save(false)?;
                orders.apply_to(&mut state, self.time() as f32);
                self.engine.restore(state);
            }
            let world = Arc::new(orders.world);
            self.engine.take_world(&world);
            self.planner.take_world(world.clone());
            self.engine.set_forecast(self.planner.forecast());
            self.world = world;
        } else {
            self.restart_with(orders)?;
        }
        self.replan(None, None);
        Ok(())
    }

    /// With a new engine and planner, for a world that needs further stages or has further goals or people.
    fn restart_with(&mut self, orders: Orders) -> Result<()> {
        let mut state = self.engine.save(false)?;
        let mut memory = self.planner.memory();
        let mut census = self.pending_census()?;
        if orders.world.people.traits.len() > state.minds.len() {
            state = with_latecomers(state, &orders.world, self.time() as f32);
        }
        orders.apply_to(&mut state, self.time() as f32);
        let world = Arc::new(orders.world);
        memory.queues = with_new_goals(&memory.queues, &self.world, &world);
        if let Some(census) = &mut census {
            census.queues = with_new_goals(&census.queues, &self.world, &world);
        }
        if world.terrain.ways.layers != self.world.terrain.ways.layers {
            memory.reaches.clear();
            move_to_new_fields(&world, &mut state);
        }
        self.go_on_as(Self::from_state(world, state, memory, census, &self.processor)?);
        Ok(())
    }

    fn go_on_as(&mut self, next: Self) {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend_from_slice(next.warnings_of_the_engine());
        *self = next;
        self.warnings = warnings;
    }
}

impl Orders {
    /// Whether a snapshot would show anything of them.
    pub(super) fn changes_people(&self, before: &World) -> bool {
        !self.panics.is_empty() || self.world.people.traits.len() > before.people.traits.len()
    }

    fn apply_to(&self, state: &mut State, time: f32) {
        let (people, model) = (&self.world.people, &self.world.spec.model);
        for id in self.sent.iter().map(|&id| id as usize) {
            turn_round(id, &self.world, state);
        }
        let seed = Setup::of(&self.world).0.seed;
        for &(id, panic) in &self.panics {
            let mind = &mut state.minds[id];
            if mind.status != LEFT && mind.status != FALLEN {
                mind.set_panic(panic, model);
                mind.state =
                    emotion::state(panic, model.emotion().thresholds(&people.traits[id], Dice::lot(seed, id as u32)));
            }
        }
        for (mind, ticket) in state.minds.iter().zip(&mut state.tickets) {
            if mind.activity == STAYING && self.released.contains(&ticket.waypoint) {
                ticket.until = time;
            }
        }
    }
}

/// Lets someone who was sent forget what they were about.
fn turn_round(id: usize, world: &World, state: &mut State) {
    let (mind, person) = (&mut state.minds[id], &world.people.traits[id]);
    let first_leg = world.people.starts[id].first_leg;
    if matches!(mind.status, LEFT | FALLEN) {
        return;
    }
    mind.journey &= !GAVE_UP_EXIT;
    let goes_on_helping =
        world.people.fetches.get(first_leg as usize).is_some_and(|it| it.reach > 0.0 && it.helper == id as u32);
    let leaves_refuge = mind.activity == SHELTERING && mind.goal != person.assigned;
    if (mind.leg != first_leg && !goes_on_helping) || leaves_refuge {
        if !mind.chooses_ways() || mind.activity == QUEUING {
            (mind.way, mind.goal, mind.activity) = (NONE, NONE, ON_THE_WAY);
        }
        (mind.leg, mind.missed, mind.ended_step) = (first_leg, 0, state.clock.step);
    }
    if let Some(search) = state.searches.get_mut(id) {
        search.lost = 0;
    }
}

/// The lists of a world with more people begin as those of the old one.
fn with_latecomers(old: State, world: &World, time: f32) -> State {
    let mut state = State::initial(world, &Setup::of(world).0);
    let before = old.minds.len();
    state.bodies.retain(|body| body.id as usize >= before);
    state.bodies.extend(&old.bodies);
    for ((list, values), (_, kept)) in state.lists_mut().zip(old.lists()) {
        if list.life != Life::Passing && !["bodies", "starts"].contains(&list.name) {
            values.bytes_mut()[..kept.bytes().len()].copy_from_slice(kept.bytes());
        }
    }
    for mind in &mut state.minds[before..] {
        mind.entered_at = time;
    }
    State { clock: old.clock, ..state }
}

/// Queues are counted by kind of walker, goal and way. Nobody is bound for a new goal yet.
fn with_new_goals(queues: &[u32], old: &World, new: &World) -> Vec<u32> {
    let of_one_kind =
        |world: &World| world.terrain.goals.list.len() * world.terrain.ways.list.len() * QUEUE_ROW as usize;
    let mut widened = Vec::new();
    for counts in queues.chunks(of_one_kind(old).max(1)) {
        let end = widened.len() + of_one_kind(new);
        widened.extend(counts);
        widened.resize(end, 0);
    }
    // Latecomers may be of a new kind.
    widened.resize(if queues.is_empty() { 0 } else { new.people.kinds.len() * of_one_kind(new) }, 0);
    widened
}

/// An exit that shared a route field has its own now, which has moved the others.
fn move_to_new_fields(world: &World, state: &mut State) {
    let (ways, mesh) = (&world.terrain.ways, &world.terrain.mesh);
    for body in state.bodies.iter_mut().filter(|body| body.follows_route()) {
        let mind = &state.minds[body.id as usize];
        let person = &world.people.traits[body.id as usize];
        let space = mesh.triangles[body.triangle as usize].space();
        body.field = match ways.list.get(mind.way as usize) {
            Some(way) if way.space == space => ways.spaces[space as usize].field(mind.field_set(person), way.layer),
            _ => NONE,
        };
    }
}
