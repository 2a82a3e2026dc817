//! Xu et al. 2020: fatigue, and the spread of panic.

use super::{exceeds, scene};
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::results::frames::Sink;
use crate::results::render::fields::Fields;
use crate::results::render::heat_map;
use crate::results::render::quantity::{Quantity, When};
use crate::studies::findings::Findings;
use crate::studies::lab::Lab;
use crate::studies::sketch::Sketch;
use crate::studies::statistics::{Sample, listed, rising};
use crate::studies::trial::Trial;

const VIRTUAL_CROWD: &str =
    "count = 300; radius = 0.3; speed = { min = 0.8, max = 1.2 }; max_speed = { min = 2.0, max = 4.5 }";

/// The paper's virtual crowd, with 600 m to run.
fn avenue() -> Sketch {
    let avenue = Sketch::of(&[[0.0, 0.0, 660.0, 30.0]])
        .exit("", [659.0, 0.0, 660.0, 30.0])
        .crowd([5.0, 0.0, 55.0, 30.0], VIRTUAL_CROWD);
    avenue.with("hazard", "position = [5, 15]; radius = 10").set("duration", 120)
}

pub fn speed(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let mut chart = Chart::new("Mean speed", "time, s", "m/s");
    for emotion in ["strength", "durupinar", "neto"] {
        let run = |fatigue: bool| {
            lab.curves(&avenue().set("model.emotion", emotion).set("model.fatigue", fatigue), "mean_speed")
        };
        let (tiring, tireless) = (run(true)?, run(false)?);
        let late = [tiring.at(120), tireless.at(120)];
        let finding = findings.add(
            format!("`{emotion}`: m/s at 120 s with and without fatigue"),
            "fatigue slows the crowd (Fig. 8)",
            listed(&late, 2),
            exceeds(&late[1], &late[0]),
        );
        finding.of(&late).reason =
            "fatigue also brings the heart-rate part, which keeps panic and so the wanted speed up".into();
        chart = chart
            .line(&format!("{emotion} with fatigue"), tiring.mean())
            .line(&format!("{emotion} without"), tireless.mean());
    }
    findings.chart("", chart);
    Ok(())
}

pub fn heat(lab: &Lab, findings: &mut Findings) -> Result<()> {
    const TIMES: [usize; 3] = [4, 6, 8];
    let crosswalk = scene!("crosswalk").set("duration", 8);
    let reach = |trial: &Trial| {
        let [x, y]: [f64; 2] = trial.outcome.world.spec.hazard[0].position.into();
        TIMES.map(|time| {
            trial.frames[time]
                .people
                .iter()
                .filter(|person| person.panic > 0.15)
                .map(|person| (person.x - x).hypot(person.y - y))
                .fold(0.0, f64::max)
        })
    };
    let runs = lab.runs(|_| crosswalk.clone(), 1.0, reach)?;
    let reaches: Vec<Sample> = (0..TIMES.len()).map(|index| runs.iter().map(|run| run[index]).collect()).collect();
    let holds = rising(&reaches) && reaches[2].mean() > 20.0;
    findings
        .add(
            "Reach of panic 1, 3 and 5 s after a hazard of 10 m, m",
            "it grows far past the hazard",
            listed(&reaches, 0),
            holds,
        )
        .of(&reaches);
    let trial = lab.first(&crosswalk, 1.0)?;
    for time in TIMES {
        let (world, when) = (&trial.outcome.world, When::At(time as f64));
        let mut fields = Fields::new(&world.spec, &world.terrain, when, 1.0);
        fields.take(&trial.frames[time])?;
        findings.picture(&format!("-{time}s"), || {
            heat_map(world, None, 1200, Quantity::Panic, when, &fields.values(Quantity::Panic), "The crosswalk")
        });
    }
    Ok(())
}

pub fn against_durupinar(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let (mut chart, mut means) = (Chart::new("Mean panic at the crosswalk", "time, s", "panic"), Vec::new());
    for (name, emotion, borrowed) in [
        ("strength", "strength", false),
        ("durupinar", "durupinar", false),
        ("neto", "neto", false),
        ("strength with Neto's contagion", "strength", true),
    ] {
        let sketch = scene!("crosswalk")
            .set("model.emotion", emotion)
            .set("model.strength.neto_contagion", borrowed)
            .set("duration", 15);
        let curves = lab.curves(&sketch, "mean_panic")?;
        means.push(
            curves
                .0
                .iter()
                .map(|curve| curve[4..].iter().copied().filter(|panic| panic.is_finite()).collect::<Sample>().mean())
                .collect::<Sample>(),
        );
        chart = chart.line(name, curves.mean());
    }
    let finding = findings.add(
        "Mean panic in 12 s at the crosswalk: `strength`, `durupinar`",
        "more than Durupinar's",
        listed(&means[..2], 2),
        exceeds(&means[0], &means[1]),
    );
    finding.of(&means[..2]).reason =
        "both saturate in a crowd, and w = 0.7 holds `strength` lower until the heart rate has risen".into();
    // The paper's own point is that Durupinar's model leaves many in a scattered crowd untouched (Fig. 12).
    let field = Sketch::of(&[[-300.0, -300.0, 300.0, 300.0]])
        .crowd([-85.0, -85.0, 85.0, 85.0], format!("{VIRTUAL_CROWD}; routine = 'wander'"));
    let field = field.with("hazard", "position = [0, 0]; radius = 20").set("duration", 60);
    let touched = |emotion: &str| {
        lab.sample(&field.clone().set("model.emotion", emotion), 0.0, |trial| trial.summary.mean_peak_panic)
    };
    let scattered = [touched("strength")?, touched("durupinar")?];
    let finding = findings.add(
        "Mean peak panic of 300 scattered over 170 × 170 m: the same two",
        "more than Durupinar's (Fig. 12)",
        listed(&scattered, 2),
        exceeds(&scattered[0], &scattered[1]),
    );
    finding.of(&scattered).reason = "in so thin a crowd, chance decides how far either model's panic gets".into();
    findings
        .add(
            "At the crosswalk: `neto`, `strength` with Neto's contagion",
            "no figure given",
            listed(&means[2..], 2),
            None,
        )
        .of(&means[2..]);
    findings.chart("", chart);
    Ok(())
}
