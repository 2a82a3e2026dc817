//! The two engines. Each runs stages on its own copy of the state, and hands back readings of it.

pub mod cpu;
mod declarations;
pub mod gpu;
mod readings;
pub mod records;
pub mod schema;
pub mod service_records;
mod stage;
mod state;
pub mod stay_records;

pub use declarations::{LISTS, Stage, State};
pub use readings::{Aggregate, Counters, Ordered, Pending, Reading, Totals, Wanted};
pub use stage::StageList;

use crate::error::{Error, Result};
use crate::model::records::{Mind, Strain};
use crate::world::World;
use crate::world::records::{Gate, Route, RoutingUpdate, SoftRoute};
use crate::world::routes::Census;
use records::{Car, Dose, Peak, Ticket};
use std::sync::Arc;

/// What an engine has gathered over a run.
pub struct Gathered {
    pub last: Reading,
    pub minds: Vec<Mind>,
    pub strains: Vec<Strain>,
    pub doses: Vec<Dose>,
    pub peaks: Vec<Peak>,
    pub cars: Vec<Car>,
    pub tickets: Vec<Ticket>,
}

/// One turn of a kernel, or on the CPU of a stage.
pub struct Lap {
    pub kernel: String,
    pub dispatches: u32,
    pub seconds: f64,
    /// Timestamps are optional and can be zero; the fallback is the wall clock round a submission.
    pub from_timestamps: bool,
}

pub trait Engine: Send {
    /// May return before the stages have run.
    fn run(&mut self, stages: &mut (dyn Iterator<Item = Stage> + Send)) -> Result<()>;
    /// Says that the host is about to wait or to plan, so that the engine starts on what it has been given.
    fn set_going(&mut self) -> Result<()> {
        Ok(())
    }
    fn wait(&mut self) -> Result<()>;
    /// Like `run`, but slower, since it times each part.
    fn run_timed(&mut self, stages: &mut dyn Iterator<Item = Stage>) -> Result<Vec<Lap>>;

    /// Goes on in a world that differs only in its timetables, its hazards and its people's traits.
    fn take_world(&mut self, world: &Arc<World>);
    fn set_routes(&mut self, first: usize, routes: &[Route]);
    fn set_soft_routes(&mut self, first: usize, routes: &[SoftRoute]);
    fn set_forecast(&mut self, table: &[f32]);
    fn set_smoke(&mut self, first: usize, values: &[f32]);
    fn set_routing_update(&mut self, routing_update: RoutingUpdate);
    fn set_gates(&mut self, gates: &[Gate]);

    fn order(&mut self, wanted: Wanted) -> Result<Ordered>;
    /// Orders the counts that the last stages made.
    fn order_census(&mut self) -> Result<Pending<Census>>;
    /// The frames in the first slots of the replay buffer.
    fn replay_buffer(&mut self, slots: u32) -> Result<Vec<u8>>;

    fn reading(&mut self) -> Result<Reading> {
        let ordered = self.order(Wanted { reading: true, ..Default::default() })?;
        ordered.reading.ok_or_else(|| Error::run("the engine gave no reading"))?.wait()
    }

    /// Nothing can follow it.
    fn outcome(&mut self) -> Result<Gathered>;

    /// With `whole`, also what passes between stages.
    fn save(&mut self, whole: bool) -> Result<State>;
    fn restore(&mut self, state: State);
}
