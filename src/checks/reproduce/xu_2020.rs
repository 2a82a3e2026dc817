//! Xu et al. 2020: fatigue, and the spread of panic.

use super::claim::{Suspect, Verdict, exceeds};
use super::figures::{Curves, alarmed_by_hearsay, each, for_each, mean, moments_of, paths_of, scene};
use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::ScenarioBuilder;
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::run::trial::Trial;
use crate::studies::statistics::Sample;

/// Table III.
const VIRTUAL_CROWD: &str =
    "count = 300; radius = 0.3; speed = { min = 0.8, max = 1.2 }; max_speed = { min = 2.0, max = 4.5 }";

/// The paper's virtual scene. It does not say how much of the field the crowd covers.
fn field(side: f64) -> ScenarioBuilder {
    let half = side / 2.0;
    ScenarioBuilder::of(&[[-300.0, -300.0, 300.0, 300.0]])
        .crowd([-half, -half, half, half], format!("{VIRTUAL_CROWD}; routine = 'wander'"))
        .with("hazard", "position = [0, 0]; radius = 10")
}

fn without_contagion(builder: ScenarioBuilder) -> ScenarioBuilder {
    builder.set("model.strength.dose", 0).set("model.strength.dose_sd", 0)
}

pub fn speed(runner: &Runner, findings: &mut Findings) -> Result<()> {
    // Panic must last, or the crowd would slow without fatigue too. At this intensity Eq. 13 outweighs the decay.
    let avenue = ScenarioBuilder::of(&[[0.0, 0.0, 660.0, 30.0]])
        .exit("", [659.0, 0.0, 660.0, 30.0])
        .crowd([5.0, 0.0, 55.0, 30.0], VIRTUAL_CROWD)
        .with("hazard", "position = [0, 15]; radius = 700; intensity = 500")
        .set("duration", 120);
    let mut chart = Chart::new("Mean speed", "time, s", "m/s");
    for emotion in ["strength", "durupinar", "neto"] {
        let [tiring, tireless] = for_each([true, false], |fatigue| {
            runner.curves(&avenue.clone().set("model.emotion", emotion).set("model.fatigue", fatigue), "mean_speed")
        })?;
        findings.claim(
            format!("`{emotion}`: m/s after 120 s with and without fatigue, in a hazard of 700 m and intensity 500"),
            "fatigue slows the crowd (Fig. 8)",
            Verdict::rising([tiring.at(120), tireless.at(120)], 2),
        );
        chart = chart
            .line(&format!("{emotion} with fatigue"), tiring.mean())
            .line(&format!("{emotion} without"), tireless.mean());
    }
    findings.chart("", chart);
    Ok(())
}

/// Fig. 12's models: a name, the `emotion`, and whether it takes Neto's contagion.
type Variant = (&'static str, &'static str, bool);
const STRENGTH: Variant = ("strength", "strength", false);
const DURUPINAR: Variant = ("durupinar", "durupinar", false);
const NETO: Variant = ("neto", "neto", false);
const OURS_NETO: Variant = ("ours-neto", "strength", true);

/// The crowd of the virtual scene after 20 s.
struct Flight {
    unaffected: f64,
    panic: f64,
    speed_deviation: f64,
}

fn virtual_scene((_, emotion, borrows): Variant, side: f64) -> ScenarioBuilder {
    field(side).set("model.emotion", emotion).set("model.strength.neto_contagion", borrows).set("duration", 20)
}

fn flights(runner: &Runner, variant: Variant, side: f64) -> Result<Vec<Flight>> {
    let measure = |trial: &Trial| {
        let people = trial.frames.last().map_or(&[][..], |frame| &frame.people);
        Flight {
            unaffected: mean(trial.outcome.minds.iter().map(|mind| if mind.alarmed_at < 0.0 { 100.0 } else { 0.0 })),
            panic: mean(people.iter().map(|person| person.panic.into())),
            speed_deviation: people.iter().map(|person| f64::from(person.speed)).collect::<Sample>().deviation(),
        }
    };
    runner.runs(|_| virtual_scene(variant, side), 0.5, measure)
}

pub fn four_models(runner: &Runner, findings: &mut Findings) -> Result<()> {
    const GATHERED: f64 = 30.0;
    let figures = |runner: &Runner, variants: [Variant; 2], side: f64, figure: fn(&Flight) -> f64| {
        for_each(variants, |variant| Ok(each(&flights(runner, variant, side)?, figure)))
    };
    let often = runner.more_often(6);
    for (side, suspect) in [
        (
            GATHERED,
            Suspect {
                cause: "in so dense a crowd the doses of both models reach nearly everyone",
                change: "model.durupinar.threshold=5",
            },
        ),
        (
            170.0,
            Suspect {
                cause: "a dose that infects makes nobody expressive in so thin a crowd",
                change: "model.strength.dose_everyone=true",
            },
        ),
    ] {
        let what = format!(
            "Percent unaffected of 300 on {side} × {side} m, over {} seeds: `durupinar`, `strength`",
            often.seeds.clone().count()
        );
        findings.judge(&often, [&what, "more with Durupinar's (Fig. 12a, d)"], suspect, |runner| {
            Ok(Verdict::falling(figures(runner, [DURUPINAR, STRENGTH], side, |it| it.unaffected)?, 1))
        })?;
    }
    findings.judge(
        runner,
        ["Percent unaffected on 30 × 30 m: Ours-Neto, `strength`", "most are affected (Fig. 12c, d)"],
        Suspect { cause: "only the susceptible get doses", change: "model.strength.dose_everyone=true" },
        |runner| {
            let shares = figures(runner, [OURS_NETO, STRENGTH], GATHERED, |it| it.unaffected)?;
            Ok(Verdict::of(shares, 1, |shares| shares.iter().all(|share| share.mean() < 50.0)))
        },
    )?;
    findings.judge(
        runner,
        ["Mean panic there after 20 s: `neto`, `strength`", "much less with Neto's (Fig. 12b)"],
        Suspect { cause: "our reconstruction of Neto's model amplifies panic upwards", change: "model.neto.bias=0" },
        |runner| Ok(Verdict::rising(figures(runner, [NETO, STRENGTH], GATHERED, |it| it.panic)?, 2)),
    )?;
    findings.judge(
        runner,
        ["Deviation of the speeds then, m/s: Ours-Neto, `strength`", "less with Ours-Neto (Fig. 12c, d)"],
        Suspect {
            cause: "that amplification brings everyone to their own maximum speed",
            change: "model.neto.amplification=0",
        },
        |runner| Ok(Verdict::rising(figures(runner, [OURS_NETO, STRENGTH], GATHERED, |it| it.speed_deviation)?, 2)),
    )?;
    for variant in [DURUPINAR, NETO, OURS_NETO, STRENGTH] {
        let trial = runner.first(&closer(virtual_scene(variant, GATHERED)), 2.0)?;
        findings.picture(&format!("-{}", variant.0), || paths_of(&trial, &format!("20 s with {}", variant.0)));
    }
    Ok(())
}

/// The middle of the field, for a picture.
fn closer(field: ScenarioBuilder) -> ScenarioBuilder {
    field.set("floor.0.walkable", crate::checks::scenario_builder::wkt(&[[-90.0, -90.0, 90.0, 90.0]]))
}

pub fn subway(runner: &Runner, findings: &mut Findings) -> Result<()> {
    // The general alarm comes at 30 s.
    let subway = scene!("subway").set("duration", 28);
    let fleeing = for_each([subway.clone(), without_contagion(subway.clone())], |builder| {
        runner.sample(&builder, 0.0, |trial| {
            trial.outcome.minds.iter().filter(|mind| mind.alarmed_at >= 0.0).count() as f64
        })
    })?;
    findings.claim(
        "Of 300 in the subway, those who flee before the alarm: with contagion, with `dose=0`",
        "more with it (Fig. 13)",
        Verdict::falling(fleeing, 0),
    );
    let trial = runner.first(&subway, 1.0)?;
    for (floor, name) in ["concourse", "platform"].into_iter().enumerate() {
        findings.picture(&format!("-{name}"), || moments_of(&trial, floor, &[5.0, 8.0, 14.0, 26.0], name));
    }
    Ok(())
}

pub fn heat(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let field = field(30.0);
    let reached = for_each([field.clone(), without_contagion(field.clone())], |builder| {
        runner.sample(&builder.set("duration", 15), 4.0, alarmed_by_hearsay)
    })?;
    findings.claim(
        "Of 300 on 30 × 30 m, those infected in 15 s who never feel the hazard: with contagion, with `dose=0`",
        "panic grows past the hazard (Fig. 15)",
        Verdict::falling(reached, 0),
    );
    let field = field.set("duration", 60);
    let [fading, lasting] =
        for_each([field.clone(), field.clone().set("model.strength.decay_start", 1000)], |builder| {
            runner.curves(&builder, "mean_panic")
        })?;
    let figures = [fading.at(10), fading.at(60), lasting.at(60)];
    findings.claim(
        "Their mean panic at 10 s, at 60 s, and at 60 s with `decay_start=1000`",
        "it fades far from the hazard (Fig. 15)",
        Verdict::of(figures, 2, |it| exceeds(&it[0], &it[1]) && exceeds(&it[2], &it[1])),
    );
    let trial = runner.first(&closer(field), 1.0)?;
    findings.picture("", || moments_of(&trial, 0, &[2.0, 4.0, 7.0, 14.0, 30.0, 50.0], "The virtual scene"));
    Ok(())
}

pub fn against_durupinar(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let crosswalk = |emotion: &str| scene!("crosswalk").set("model.emotion", emotion).set("duration", 15);
    let curves =
        |runner: &Runner| for_each(["strength", "durupinar"], |model| runner.curves(&crosswalk(model), "mean_panic"));
    let is_higher = |curves: &[Curves; 2]| Verdict::falling(curves.each_ref().map(|curves| curves.at(10)), 2);
    let usual = curves(runner)?;
    let what = "Mean panic at the crosswalk 7 s after the blast: `strength`, `durupinar`";
    let suspect = Suspect {
        cause: "Durupinar's doses add over 0.5 at once, and so make everyone they infect a sender",
        change: "model.durupinar.threshold=5",
    };
    findings.claim(what, "more than Durupinar's (Fig. 16)", is_higher(&usual)).if_missed_try(
        runner,
        suspect,
        |runner| Ok(is_higher(&curves(runner)?)),
    )?;
    let [strength, durupinar] = usual;
    let chart = Chart::new("Mean panic at the crosswalk", "time, s", "panic");
    findings.chart("", chart.line("strength", strength.mean()).line("durupinar", durupinar.mean()));
    for emotion in ["strength", "durupinar"] {
        let trial = runner.first(&crosswalk(emotion), 1.0)?;
        findings.picture(&format!("-{emotion}"), || moments_of(&trial, 0, &[5.0, 7.0, 10.0], emotion));
    }
    Ok(())
}
