//! Xu et al. 2019: several hazards.

use super::{exceeds, paths_of, scene};
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::studies::findings::Findings;
use crate::studies::lab::Lab;
use crate::studies::statistics::{Sample, listed};
use crate::studies::trial::Trial;

pub fn panic(lab: &Lab, findings: &mut Findings) -> Result<()> {
    /// When the hazards start, s.
    const ONSET: f64 = 4.0;
    let mut delays = Vec::new();
    for (name, sketch) in
        [("persistent", scene!("hazards-persistent-together")), ("transient", scene!("hazards-transient-together"))]
    {
        // For each person who is in a hazard's field at its onset: when their panic peaks, and how much of the peak is left at the end.
        let course = |trial: &Trial| {
            let panic = |frame: usize, id: usize| trial.frames[frame].people[id].panic;
            let struck = (0..trial.summary.agents)
                .filter(|&id| panic(4 * ONSET as usize + 1, id) > 0.0 && trial.outcome.minds[id].exposure == 0.0);
            let peak = |id: usize| {
                (0..trial.frames.len())
                    .find(|&frame| panic(frame, id) >= 0.9 * trial.outcome.minds[id].peak_panic)
                    .unwrap_or(0)
            };
            let (delays, left): (Vec<f64>, Vec<f64>) = struck
                .map(|id| {
                    (
                        trial.frames[peak(id)].time - ONSET,
                        f64::from(panic(trial.frames.len() - 1, id) / trial.outcome.minds[id].peak_panic),
                    )
                })
                .unzip();
            (Sample(delays).mean(), Sample(left).mean())
        };
        let left = lab.sample(&sketch, 4.0, |trial| course(trial).1)?;
        let finding = findings.add(
            format!("Share of the peak left after 60 s, {name} hazards"),
            "panic decays (Fig. 7)",
            left.shown(2),
            left.mean() < 0.5,
        );
        finding.of([&left]).reason =
            "people who flee together keep dosing each other, and Eq. 8 outweighs a decay of 1% a tick".into();
        // At one intensity, or the stronger hazard would peak first whatever its kind.
        let alike = sketch.clone().set("hazard.0.intensity", 1).set("hazard.1.intensity", 1);
        delays.push(lab.sample(&alike, 4.0, |trial| course(trial).0)?);
        let trial = lab.first(&sketch, 4.0)?;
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
    findings
        .add(
            "Seconds to the peak: persistent, transient",
            "it builds up; it is immediate",
            listed(&delays, 1),
            exceeds(&delays[0], &delays[1]),
        )
        .of(&delays);
    for (name, sketch) in [
        ("persistent-together", scene!("hazards-persistent-together")),
        ("transient-together", scene!("hazards-transient-together")),
        ("persistent-apart", scene!("hazards-persistent-apart")),
        ("transient-apart", scene!("hazards-transient-apart")),
    ] {
        let trial = lab.first(&sketch.set("duration", 30), 2.0)?;
        findings.picture(&format!("-paths-{name}"), || {
            paths_of(&trial, &format!("Two hazards: {}", name.replace('-', ", ")))
        });
    }
    Ok(())
}

pub fn paths(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let mut turned = Vec::new();
    for (name, dose) in [("with", 0.1), ("without", 0.0)] {
        // In the paper a blast is felt within its radius, and is not seen from beyond it.
        let sketch = scene!("crossroads")
            .set("model.routing.notice", 0)
            .set("model.multihazard.dose", dose)
            .set("model.multihazard.dose_sd", dose / 10.0)
            .set("duration", 20);
        // Those who are alarmed though they were never within a hazard's radius while it lasted.
        let by_hearsay = |trial: &Trial| {
            let hazards = &trial.outcome.world.spec.hazard;
            let felt = |id: usize| {
                hazards.iter().any(|it| {
                    trial.frames[4 * it.start as usize + 1].people.iter().any(|person| {
                        person.id as usize == id
                            && it.position.0.distance((person.x, person.y).into()) < it.radius + it.core
                    })
                })
            };
            trial.outcome.minds.iter().enumerate().filter(|&(id, mind)| mind.alarmed_at >= 0.0 && !felt(id)).count()
                as f64
        };
        turned.push(lab.sample(&sketch, 4.0, by_hearsay)?);
        let trial = lab.first(&sketch, 2.0)?;
        findings.picture(&format!("-{name}"), || paths_of(&trial, &format!("Paths {name} contagion")));
    }
    let holds = exceeds(&turned[0], &turned[1]) && turned[1].max() == 0.0;
    findings
        .add(
            "Of 50, those out of reach who flee: with and without contagion",
            "only with it (Fig. 6)",
            listed(&turned, 1),
            holds,
        )
        .of(&turned);
    Ok(())
}

pub fn office(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let safe = |trial: &Trial| {
        trial.summary.exits.iter().find(|exit| exit.name == "room 3").map_or(0.0, |exit| exit.count.into())
    };
    let office = scene!("office");
    let safe = lab.sample(&office, 0.0, safe)?;
    // As in the paper that room is everyone's goal, so the figure can hardly be another.
    findings
        .add("Of 50, those who reach the safe room 3, their only exit", "all (Fig. 12)", safe.shown(1), None)
        .of([&safe]);
    let trial = lab.first(&office, 2.0)?;
    findings.picture("", || paths_of(&trial, "The office"));
    Ok(())
}
