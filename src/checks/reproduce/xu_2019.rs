//! Xu et al. 2019: several hazards.

use super::claim::{Verdict, exceeds};
use super::figures::{Curves, alarmed_by_hearsay, apart, each, for_each, kept_in_place, mean, paths_of, scene};
use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::ScenarioBuilder;
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::results::frames::Frame;
use crate::run::trial::Trial;
use crate::simulation::snapshot::Person;
use crate::studies::statistics::Sample;

pub fn panic(runner: &Runner, findings: &mut Findings) -> Result<()> {
    /// When the hazards start, s.
    const ONSET: f64 = 4.0;
    let mut delays = Vec::new();
    for (name, builder) in
        [("persistent", scene!("hazards-persistent-together")), ("transient", scene!("hazards-transient-together"))]
    {
        // For each person who is in a hazard's field at its onset: when their panic peaks, and how much of the peak is left at the end.
        let course = |trial: &Trial| {
            let panic = |frame: usize, id: usize| trial.frames[frame].people[id].panic;
            let struck = (0..trial.summary.agents)
                .filter(|&id| panic(4 * ONSET as usize + 1, id) > 0.0 && trial.outcome.minds[id].exposure == 0.0);
            let peak = |id: usize| {
                (0..trial.frames.len())
                    .find(|&frame| panic(frame, id) >= 0.9 * trial.outcome.strains[id].peak_panic)
                    .unwrap_or(0)
            };
            let (delays, left): (Vec<f64>, Vec<f64>) = struck
                .map(|id| {
                    (
                        trial.frames[peak(id)].time - ONSET,
                        f64::from(panic(trial.frames.len() - 1, id) / trial.outcome.strains[id].peak_panic),
                    )
                })
                .unzip();
            (Sample(delays).mean(), Sample(left).mean())
        };
        let left = for_each([builder.clone(), kept_in_place(builder.clone())], |builder| {
            runner.sample(&builder, 4.0, |trial| course(trial).1)
        })?;
        let intensity = builder.scenario(&[])?.spec.hazard[0].intensity;
        findings.claim(
            format!(
                "Share of the peak left after 60 s, {name} hazards of intensity {intensity}: as built, if they cannot get away"
            ),
            "panic decays as they get away (Fig. 7)",
            Verdict::of(left, 2, |left| left[0].mean() < 0.5 && exceeds(&left[1], &left[0])),
        );
        // At one intensity, or the stronger hazard would peak first whatever its kind.
        let alike = builder.clone().set("hazard.0.intensity", 1).set("hazard.1.intensity", 1);
        delays.push(runner.sample(&alike, 4.0, |trial| course(trial).0)?);
        let trial = runner.first(&builder, 4.0)?;
        let curve = |id: usize| trial.frames.iter().map(move |frame| (frame.time, f64::from(frame.people[id].panic)));
        findings.chart(
            &format!("-{name}"),
            (0..trial.summary.agents)
                .step_by(3)
                .fold(Chart::new(&format!("Panic under {name} hazards"), "time, s", "panic"), |chart, id| {
                    chart.line("", curve(id))
                }),
        );
    }
    findings.claim(
        "Seconds to the peak, both at intensity 1: persistent, transient",
        "it builds up; it is immediate (Fig. 7)",
        Verdict::falling(delays, 1),
    );
    for (name, builder) in [
        ("persistent-together", scene!("hazards-persistent-together")),
        ("transient-together", scene!("hazards-transient-together")),
        ("persistent-apart", scene!("hazards-persistent-apart")),
        ("transient-apart", scene!("hazards-transient-apart")),
    ] {
        let trial = runner.first(&builder.set("duration", 30), 2.0)?;
        findings.picture(&format!("-paths-{name}"), || {
            paths_of(&trial, &format!("Two hazards: {}", name.replace('-', ", ")))
        });
    }
    Ok(())
}

pub fn paths(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let mut turned = Vec::new();
    for (name, dose) in [("with", 0.1), ("without", 0.0)] {
        // In the paper a blast is felt within its radius, and is not seen from beyond it.
        let builder =
            scene!("crossroads").set("model.routing.notice", 0).set("model.multihazard.dose", dose).set("duration", 20);
        turned.push(runner.sample(&builder, 4.0, alarmed_by_hearsay)?);
        let trial = runner.first(&builder, 2.0)?;
        findings.picture(&format!("-{name}"), || paths_of(&trial, &format!("Paths {name} contagion")));
    }
    findings.claim(
        "Of 50, those out of reach who flee, with blasts of intensity 17.5 and `notice=0`: with contagion, with `dose=0`",
        "only with it (Fig. 6)",
        Verdict::of(turned, 1, |turned| exceeds(&turned[0], &turned[1]) && turned[1].max() == 0.0),
    );
    Ok(())
}

/// The upper ends of Fig. 8's levels of panic. The paper gives the first and the last level.
const LEVELS: [f32; 5] = [0.0, 0.3, 0.5, 0.7, 1.0];

/// For each second of a run, the people at each level; and at 20 s, the mean distance to the nearest other.
struct Course {
    levels: [Vec<f64>; 5],
    spacing: f64,
}

fn courses(runner: &Runner, builder: &ScenarioBuilder) -> Result<Vec<Course>> {
    let at_level = |frame: &Frame, level: usize| {
        frame.people.iter().filter(|person| LEVELS.iter().position(|&end| person.panic <= end) == Some(level)).count()
    };
    let measure = |trial: &Trial| {
        let people = trial.frames.get(20).map_or(&[][..], |frame| &frame.people);
        let nearest = |me: &Person| {
            let others = people.iter().filter(|other| other.id != me.id);
            others.map(|other| apart(me, other)).fold(f64::INFINITY, f64::min)
        };
        Course {
            levels: std::array::from_fn(|level| trial.frames.iter().map(|it| at_level(it, level) as f64).collect()),
            spacing: mean(people.iter().map(nearest)),
        }
    };
    runner.runs(|_| builder.clone(), 1.0, measure)
}

pub fn levels(runner: &Runner, findings: &mut Findings) -> Result<()> {
    // The paper's baseline is Bosse's model with everyone in range. Panic turns its people and does not speed them up.
    let ours = scene!("hazards-transient-together").set("crowd.0.count", 50);
    let at_calm_speeds = ours.clone().set("crowd.0.max_speed", 0).set("crowd.0.cap_speed", false);
    let baseline = at_calm_speeds.set("model.emotion", "neto").set("model.neto.radius", 50);
    let runs = for_each([&ours, &baseline], |builder| courses(runner, builder))?;
    let curves = |runs: &[Course], level: usize| Curves(runs.iter().map(|run| run.levels[level].clone()).collect());
    findings.claim(
        "Of 50, those above 0.7 a minute after blasts of intensity 25: as built, `neto` with `radius=50` at the same speeds",
        "the baseline's stay there, and ours do not (Fig. 8)",
        Verdict::of(runs.each_ref().map(|runs| curves(runs, 4).at(64)), 0, |it| {
            exceeds(&it[1], &it[0]) && it[1].mean() > 45.0 && it[0].mean() < 25.0
        }),
    );
    findings.claim(
        "Metres to the nearest other at 20 s: as built, that baseline",
        "more dispersed than the baseline (Fig. 9)",
        Verdict::falling(runs.each_ref().map(|runs| each(runs, |run| run.spacing)), 1),
    );
    for (name, runs, builder) in [("ours", &runs[0], &ours), ("baseline", &runs[1], &baseline)] {
        let mut chart = Chart::new(&format!("Levels of panic: {name}"), "time, s", "people");
        for (level, end) in LEVELS.iter().enumerate() {
            chart = chart.line(&format!("up to {end}"), curves(runs, level).mean());
        }
        findings.chart(&format!("-{name}"), chart);
        let trial = runner.first(&builder.clone().set("duration", 20), 2.0)?;
        findings.picture(&format!("-paths-{name}"), || paths_of(&trial, &format!("Paths: {name}")));
    }
    Ok(())
}

pub fn office(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let safe = |trial: &Trial| {
        trial.summary.exits.iter().find(|exit| exit.name == "room 3").map_or(0.0, |exit| exit.count.into())
    };
    let office = scene!("office");
    let safe = runner.sample(&office, 0.0, safe)?;
    // As in the paper that room is everyone's goal, so the figure can hardly be another.
    findings
        .add("Of 50, those who reach the safe room 3, their only exit", "all (Fig. 12)", safe.shown(1), None)
        .of([&safe]);
    let trial = runner.first(&office, 2.0)?;
    findings.picture("", || paths_of(&trial, "The office"));
    Ok(())
}
