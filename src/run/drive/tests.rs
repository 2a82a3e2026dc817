use super::*;
use crate::engine::gpu::device::Device;
use crate::engine::{Engine, Gathered, Lap, Pending, Stage, State};
use crate::results::replay::Replay;
use crate::scenario::Scenario;
use crate::simulation::backend::Processor;
use crate::world::World;
use crate::world::records::{Gate, Route, RoutingUpdate, SoftRoute};
use crate::world::routes::Census;
use std::sync::{Arc, Mutex};

const HALL: &str = "
    duration = 8
    geometry.walkable = 'POLYGON ((0 0, 40 0, 40 20, 0 20, 0 0))'
    exit = [{ area = 'POLYGON ((39 8, 40 8, 40 12, 39 12, 39 8))' }]
    crowd = [{ count = 1100, panic = { min = 0, max = 0.4 } }]
    hazard = [{ position = [20, 10], radius = 6, start = 2.3 }]
    zone = [{ area = 'POLYGON ((10 0, 35 3, 30 20, 10 0))' }]
";

#[derive(Default)]
struct Log {
    steps_given: u32,
    /// For each wait: what for, the step that it is of, and the steps that the engine had been given by then.
    waits: Vec<(&'static str, u32, u32)>,
}

/// Passes everything on to an engine, and notes when the host waits for it.
struct Spy(Box<dyn Engine>, Arc<Mutex<Log>>);

impl Spy {
    fn watched<T: Send + 'static>(&self, what: &'static str, pending: Pending<T>) -> Pending<T> {
        let log = self.1.clone();
        let step = self.1.lock().unwrap().steps_given;
        Pending::from(move || {
            let given = log.lock().unwrap().steps_given;
            log.lock().unwrap().waits.push((what, step, given));
            pending.wait()
        })
    }

    fn drained(&mut self) -> &mut dyn Engine {
        self.watched("everything", Pending::ready(())).wait().unwrap();
        &mut *self.0
    }
}

impl Engine for Spy {
    fn run(&mut self, stages: &mut (dyn Iterator<Item = Stage> + Send)) -> Result<()> {
        let stages: Vec<Stage> = stages.collect();
        self.0.run(&mut stages.iter().copied())?;
        self.1.lock().unwrap().steps_given += stages.iter().filter(|&&stage| stage == Stage::Bin).count() as u32;
        Ok(())
    }

    fn order(&mut self, wanted: Wanted) -> Result<Ordered> {
        let Ordered { reading, aggregate } = self.0.order(wanted)?;
        Ok(Ordered {
            reading: reading.map(|reading| self.watched("reading", reading)),
            aggregate: aggregate.map(|aggregate| self.watched("aggregate", aggregate)),
        })
    }

    fn order_census(&mut self) -> Result<Pending<Census>> {
        self.0.order_census().map(|census| self.watched("census", census))
    }

    fn take_world(&mut self, world: &Arc<World>) {
        self.0.take_world(world);
    }

    fn set_going(&mut self) -> Result<()> {
        self.0.set_going()
    }

    fn wait(&mut self) -> Result<()> {
        self.drained().wait()
    }

    fn run_timed(&mut self, stages: &mut dyn Iterator<Item = Stage>) -> Result<Vec<Lap>> {
        self.drained().run_timed(stages)
    }

    fn replay_buffer(&mut self, slots: u32) -> Result<Vec<u8>> {
        self.drained().replay_buffer(slots)
    }

    fn outcome(&mut self) -> Result<Gathered> {
        self.drained().outcome()
    }

    fn save(&mut self, whole: bool) -> Result<State> {
        self.drained().save(whole)
    }

    fn set_routes(&mut self, first: usize, routes: &[Route]) {
        self.0.set_routes(first, routes);
    }

    fn set_soft_routes(&mut self, first: usize, routes: &[SoftRoute]) {
        self.0.set_soft_routes(first, routes);
    }

    fn set_forecast(&mut self, table: &[f32]) {
        self.0.set_forecast(table);
    }

    fn set_smoke(&mut self, first: usize, values: &[f32]) {
        self.0.set_smoke(first, values);
    }

    fn set_routing_update(&mut self, routing_update: RoutingUpdate) {
        self.0.set_routing_update(routing_update);
    }

    fn set_gates(&mut self, gates: &[Gate]) {
        self.0.set_gates(gates);
    }

    fn restore(&mut self, state: State) {
        self.0.restore(state);
    }
}

fn start(text: &str, processor: Processor) -> Simulation {
    Simulation::start(Arc::new(World::build(&Scenario::from_toml(text).unwrap()).unwrap()), &processor).unwrap()
}

fn recorded(simulation: &mut Simulation, fps: f64, observer: &mut dyn Observer) -> Recorder {
    let mut recorder = Recorder::new(&simulation.world, fps);
    recorder.replay = Some(Replay::new(&simulation.world));
    while !recorder.drive(simulation, &mut |_| Ok(()), observer).unwrap() {}
    recorder
}

#[test]
fn the_next_steps_are_queued_before_any_result_is_awaited() {
    let device = Device::best().unwrap();
    for fps in [0.0, 2.0, 5.0] {
        let mut simulation = start(HALL, Processor::Gpu(device.clone()));
        let log = Arc::<Mutex<Log>>::default();
        simulation.engine = Box::new(Spy(simulation.engine, log.clone()));
        recorded(&mut simulation, fps, &mut ());
        let waits = &log.lock().unwrap().waits;
        let end = 8 * 16;
        for &(what, step, given) in waits {
            let least_ahead = if what == "reading" { 8 } else { 16 };
            assert!(given >= end.min(step + least_ahead), "{what} of step {step} is awaited with only {given} queued");
        }
        let count = |wanted: &str| waits.iter().filter(|wait| wait.0 == wanted).count();
        assert_eq!([count("aggregate"), count("census"), count("everything")], [9, 3, 1]);
        // At 5 a second, all but one frame lie between two steps and need both.
        assert_eq!(count("reading"), [0, 17, 73][(fps / 2.0) as usize]);
    }
}

#[test]
fn both_engines_record_the_same_timeline_and_replay() {
    let text = HALL.replace("duration = 8", "duration = 1");
    let [gpu, cpu] = [Processor::Gpu(Device::best().unwrap()), Processor::Cpu]
        .map(|processor| recorded(&mut start(&text, processor), 0.0, &mut ()));
    for (index, (on_gpu, on_cpu)) in gpu.timeline.cells.iter().zip(&cpu.timeline.cells).enumerate() {
        let column = &cpu.timeline.columns[index % cpu.timeline.columns.len()];
        assert!((on_gpu - on_cpu).abs() <= 1e-3 + 0.01 * on_cpu, "{column}: {on_gpu} and {on_cpu}");
    }
    let [on_gpu, on_cpu] = [gpu, cpu].map(|recorder| recorder.replay.unwrap().bytes());
    assert_eq!([on_gpu.len(), on_cpu.len()], [5 * 1100 * 8; 2]);
    let differing = on_gpu.iter().zip(&on_cpu).filter(|(gpu, cpu)| gpu.abs_diff(**cpu) > 1).count();
    assert!(differing < on_cpu.len() / 200, "{differing}");
}

struct PausesEverySecond;

impl Observer for PausesEverySecond {
    fn pauses_at(&mut self, _second: u32) -> bool {
        true
    }
}

#[test]
fn pauses_change_neither_a_standstill_nor_the_end_nor_the_replay() {
    let shut_in = "
        geometry.walkable = 'POLYGON ((0 0, 9 0, 9 2, 0 2, 0 0))'
        exit = [{ area = 'POLYGON ((8 0, 9 0, 9 2, 8 2, 8 0))', closes = 3 }]
        crowd = [{ count = 12 }]
    ";
    let [straight, paused] = [&mut () as &mut dyn Observer, &mut PausesEverySecond].map(|observer| {
        let mut simulation = start(shut_in, Processor::Cpu);
        let recorder = recorded(&mut simulation, 2.0, observer);
        (simulation.step, recorder.warnings, recorder.timeline.column("trapped"), recorder.replay.unwrap().bytes())
    });
    assert!(straight.1[0].contains("nobody has moved on") && straight.0 < 100 * 16, "{:?}", straight.1);
    assert!(straight == paused);
}

#[test]
fn a_thinned_replay_keeps_every_other_frame() {
    let mut simulation = start(HALL, Processor::Cpu);
    let mut replay = Replay::new(&simulation.world);
    // 1,191 frames of 8,800 bytes fit. With all but three there already, the fourth one more thins them.
    replay.take_up(4, &vec![0; 1188 * 8800]);
    let mut expected = Vec::new();
    for frame in 1188..1200 {
        simulation.advance(0.25).unwrap();
        let replay_frame = replay.slot_at(4 * frame);
        simulation.order(Wanted { replay_frame, ..Default::default() }).unwrap();
        if frame % 2 == 0 {
            let slot = replay_frame.unwrap();
            expected.extend_from_slice(&simulation.engine.replay_buffer(slot + 1).unwrap()[slot as usize * 8800..]);
        }
    }
    replay.fetch(&mut *simulation.engine).unwrap();
    assert_eq!((replay.interval, replay.frames()), (8, 600));
    assert!(replay.bytes().ends_with(&expected));
}
