//! Where two engines' outputs of one stage differ by more than rounding can explain.

use crate::engine::records::Sample;
use crate::engine::schema::{Each, Kind, List, Values};
use crate::engine::{Reading, Stage, State, Totals};
use crate::model::layout::{Description, Field, Record};
use crate::model::records::{Body, unpack};
use crate::world::records::{KNOTS, QUEUE_ROW};
use bytemuck::cast_slice;

/// A number may be off by this share of itself, and by the absolute amount of its field.
pub const RELATIVE: f32 = 2e-5;
pub const ABSOLUTE: f32 = 1e-4;
/// The fields with a wider absolute tolerance. Those of a census are sums of rounded speeds.
pub const WIDER: &[(&str, f32)] = &[
    ("velocity", 2e-3),
    ("heading", 2e-3),
    ("bend", 2e-3),
    ("spreading", 2e-3),
    ("guidance", 2e-3),
    ("standing_here", 1e-3),
    ("facing_here", 1e-3),
    ("pressure", 1e-2),
    ("herd", 1e-2),
    ("more", 1e-3),
    ("strength_used", 1e-2),
    ("heart_rate", 1e-3),
    ("extra_beats", 1e-3),
    ("wanted", 3.0),
    ("made", 3.0),
];

#[derive(Default)]
pub struct Differences {
    pub compared: usize,
    pub differing: usize,
    /// The largest difference among those within tolerance, as a share of it.
    pub worst: f32,
    pub first: Option<String>,
}

/// A field's numbers, and whether they must match exactly.
fn numbers(field: &Field, record: &[u8]) -> (Vec<f64>, bool) {
    let word = |index: usize| bytemuck::pod_read_unaligned::<u32>(&record[field.offset + 4 * index..][..4]);
    match (field.name, field.wgsl_type) {
        ("bend" | "guidance" | "spreading" | "stairs" | "mood" | "calm_heading", _) => {
            (unpack(word(0)).as_dvec2().to_array().into(), false)
        }
        (name, "u32") => (vec![word(0).into()], !WIDER.iter().any(|wider| wider.0 == name)),
        (_, "vec4u") => ((0..4).map(|index| word(index).into()).collect(), true),
        (_, kind) => {
            let count = match kind {
                "f32" => 1,
                "vec2f" => 2,
                _ => 4,
            };
            ((0..count).map(|index| f32::from_bits(word(index)).into()).collect(), false)
        }
    }
}

impl Differences {
    fn note(&mut self, message: impl FnOnce() -> String) {
        self.differing += 1;
        self.first.get_or_insert_with(message);
    }

    fn records<T: Record>(&mut self, gpu: &[T], cpu: &[T], who: impl Fn(usize) -> String) {
        self.described(T::FIELDS, cast_slice(gpu), cast_slice(cpu), who);
    }

    fn described(&mut self, description: &Description, gpu: &[u8], cpu: &[u8], who: impl Fn(usize) -> String) {
        let (gpu, cpu) = (gpu.chunks(description.size), cpu.chunks(description.size));
        if gpu.len() != cpu.len() {
            self.note(|| format!("the GPU has {} {} records, the CPU {}", gpu.len(), description.name, cpu.len()));
        }
        for (index, (gpu, cpu)) in gpu.zip(cpu).enumerate() {
            self.compared += 1;
            if gpu == cpu {
                continue;
            }
            for field in description.fields {
                let ((on_gpu, exact), (on_cpu, _)) = (numbers(field, gpu), numbers(field, cpu));
                let absolute = WIDER.iter().find(|wider| wider.0 == field.name).map_or(ABSOLUTE, |wider| wider.1);
                // A coordinate is large only by where the origin is.
                let relative = if field.name.ends_with("position") { 2.0 * f32::EPSILON } else { RELATIVE };
                let share = |(a, b): (&f64, &f64)| {
                    if exact {
                        f32::from(a != b) * 2.0
                    } else {
                        (a - b).abs() as f32 / (absolute + relative * b.abs() as f32)
                    }
                };
                let worst =
                    on_gpu.iter().zip(&on_cpu).map(share).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
                if worst > 1.0 || worst.is_nan() {
                    let shown = |values: &[f64]| {
                        values.iter().map(|&value| crate::words::trimmed(value, 6)).collect::<Vec<_>>().join(", ")
                    };
                    self.note(|| {
                        format!(
                            "{}: {} is {} on the GPU and {} on the CPU",
                            who(index),
                            field.name,
                            shown(&on_gpu),
                            shown(&on_cpu)
                        )
                    });
                    break;
                }
                self.worst = self.worst.max(worst);
            }
        }
    }

    fn counters(&mut self, what: &str, gpu: &[u32], cpu: &[u32]) {
        for (index, (gpu, cpu)) in gpu.iter().zip(cpu).enumerate().filter(|(_, (gpu, cpu))| gpu != cpu) {
            self.note(|| format!("{what} {index} is {gpu} on the GPU and {cpu} on the CPU"));
        }
    }

    /// Compared as running totals, in which someone who is due exactly at a knot makes one difference and not two.
    fn queues(&mut self, gpu: &[u32], cpu: &[u32]) {
        for (row, (gpu, cpu)) in gpu.chunks(QUEUE_ROW as usize).zip(cpu.chunks(QUEUE_ROW as usize)).enumerate() {
            let (mut on_gpu, mut on_cpu) = (0, 0);
            for (knot, (gpu, cpu)) in gpu.iter().zip(cpu).enumerate() {
                on_gpu += gpu;
                on_cpu += cpu;
                if on_gpu != on_cpu {
                    self.note(|| {
                        format!("queue {row}: {on_gpu} are due by knot {knot} on the GPU and {on_cpu} on the CPU")
                    });
                }
            }
            self.compared += cpu[..KNOTS as usize].iter().sum::<u32>() as usize;
        }
    }

    /// A list with `each` numbers for everyone or everything that it is about.
    fn remembered(&mut self, what: &str, gpu: &[f32], cpu: &[f32], each: usize, who: impl Fn(usize) -> String) {
        let agree = |&(gpu, cpu): &(&f32, &f32)| (gpu - cpu).abs() <= 100.0 * ABSOLUTE + RELATIVE * cpu.abs();
        for (index, (gpu, cpu)) in gpu.chunks(each).zip(cpu.chunks(each)).enumerate() {
            if let Some((gpu, cpu)) = gpu.iter().zip(cpu).find(|pair| !agree(pair)) {
                self.note(|| format!("{}: a number of `{what}` is {gpu} on the GPU and {cpu} on the CPU", who(index)));
            }
        }
    }

    /// Adds the comparison of two snapshots of one state.
    pub fn add_readings(&mut self, gpu: &Reading, cpu: &Reading) {
        self.records::<Sample>(&gpu.samples, &cpu.samples, |id| format!("person {id}"));
    }

    /// And that of the figures for the timeline.
    pub fn add_totals(&mut self, gpu: &Totals, cpu: &Totals) {
        let counts = |it: &Totals| {
            let in_zones: Vec<u32> = it.zones.iter().map(|zone| zone.0).collect();
            [&it.statuses[..], &it.states, &[it.wanting_out], it.floors.as_flattened(), &in_zones].concat()
        };
        self.counters("the timeline's count", &counts(gpu), &counts(cpu));
        let figures = |it: &Totals| {
            let sums =
                it.sums.iter().map(|&sum| (sum, it.standing())).chain(it.zones.iter().map(|zone| (zone.1, zone.0)));
            let means = sums.map(|(sum, people)| Totals::mean(sum, people.max(1)) as f32);
            means.chain([it.most_panic, it.most_pressure, it.last_progress]).collect::<Vec<_>>()
        };
        for (index, (gpu, cpu)) in figures(gpu).into_iter().zip(figures(cpu)).enumerate() {
            if (gpu - cpu).abs() > ABSOLUTE + RELATIVE * cpu {
                self.note(|| format!("the timeline's figure {index} is {gpu} on the GPU and {cpu} on the CPU"));
            }
        }
    }

    fn bodies(&mut self, gpu: &[Body], cpu: &[Body]) {
        self.records(gpu, cpu, |slot| format!("person {}", cpu[slot].id));
    }

    /// Item by item.
    fn list(&mut self, list: &List, gpu: &dyn Values, cpu: &dyn Values, state: &State) {
        let who = |index: usize| match list.each {
            Each::Person => format!("person {index}"),
            Each::Body => format!("person {}", state.bodies[index].id),
            Each::Other(thing) => format!("{thing} {index}"),
        };
        let (mut gpu, mut cpu) = (gpu.bytes(), cpu.bytes());
        if list.each == Each::Body && list.name != "bodies" {
            // The rest of its room is unused.
            let used = state.bodies.len() * list.item_bytes;
            (gpu, cpu) = (&gpu[..used], &cpu[..used]);
        }
        match list.kind {
            Kind::Record(description) => self.described(description, gpu, cpu, who),
            Kind::Count => self.counters(&format!("in `{}`, count", list.name), cast_slice(gpu), cast_slice(cpu)),
            Kind::Number => {
                let each = if list.each == Each::Person { cpu.len() / state.minds.len().max(1) } else { 0 };
                self.remembered(list.name, cast_slice(gpu), cast_slice(cpu), each.max(list.item_bytes) / 4, who);
            }
        }
    }

    /// Adds the comparison of what `stage` writes.
    pub fn add(&mut self, stage: Stage, gpu: &State, cpu: &State) {
        let tile = |index: usize| format!("tile {}", cpu.census[index].tile);
        for ((list, on_gpu), (_, on_cpu)) in gpu.lists().zip(cpu.lists()) {
            match list.name {
                name if !stage.declaration().writes.contains(&name) => {}
                "moved" if stage == Stage::Admit => {
                    let [gpu_in, cpu_in] = [gpu, cpu].map(|state| {
                        let mut admitted = state.moved[state.bodies.len()..].to_vec();
                        admitted.sort_by_key(|body| body.id);
                        admitted
                    });
                    self.bodies(&gpu_in, &cpu_in);
                }
                "moved" => self.bodies(&gpu.moved, &cpu.moved),
                "queues" => self.queues(&gpu.queues, &cpu.queues),
                "census" => self.records(&gpu.census, &cpu.census, tile),
                // Tiles that nobody is on would only raise the number that may be borderline.
                "peaks" => {
                    let [on_gpu, on_cpu] = [gpu, cpu].map(|state| {
                        cpu.census.iter().map(|count| state.peaks[count.tile as usize]).collect::<Vec<_>>()
                    });
                    self.records(&on_gpu, &on_cpu, tile);
                }
                _ => self.list(list, on_gpu, on_cpu, cpu),
            }
        }
        if stage == Stage::Bin {
            self.records(&[gpu.clock], &[cpu.clock], |_| "the clock".into());
        }
        self.counters("counter", &gpu.tally, &cpu.tally);
    }
}
