//! Z. Liu et al. 2018: a fire in a supermarket.

use super::{Curves, exceeds, scene};
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::studies::findings::Findings;
use crate::studies::lab::Lab;
use crate::studies::sketch::{Sketch, wkt};
use crate::studies::statistics::{Sample, listed};

/// The mean exit time of each variant, which the paper shows as curves, and whether each is clearly later
/// than the one before.
fn in_order<const N: usize>(
    lab: &Lab,
    findings: &mut Findings,
    title: &str,
    variants: [(&str, Sketch); N],
) -> Result<(Vec<Sample>, bool)> {
    let (mut chart, mut times) = (Chart::new(title, "time, s", "people out"), Vec::new());
    for (name, sketch) in variants {
        let (means, curves): (Vec<f64>, _) = lab
            .runs(
                |_| sketch.clone(),
                0.0,
                |trial| (trial.summary.mean_exit_time.unwrap_or(f64::INFINITY), trial.timeline.column("left")),
            )?
            .into_iter()
            .unzip();
        chart = chart.line(name, Curves(curves).mean());
        times.push(Sample(means));
    }
    findings.chart("", chart);
    let holds = times.windows(2).all(|pair| exceeds(&pair[1], &pair[0]));
    Ok((times, holds))
}

pub fn contagion(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let market = || scene!("supermarket");
    let variants = [
        ("infection", market().set("model.perception.infection", true)),
        ("perception", market()),
        ("no contagion", market().set("model.perception.gain", 0)),
    ];
    let (times, holds) = in_order(lab, findings, "Contagion in the supermarket", variants)?;
    let finding = findings.add(
        "Mean exit time with infection, perception, no contagion, s",
        "rising (Fig. 12)",
        listed(&times, 0),
        holds,
    );
    finding.of(&times).reason = "in the reconstructed Eq. 9 panic only approaches the mean round a person, so it spreads more slowly than word does".into();
    Ok(())
}

pub fn neurotic(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let mixed = scene!("supermarket").set("duration", 40);
    let [neurotic, mixed] =
        [lab.curves(&mixed.clone().set("crowd.0.neuroticism", 1), "mean_panic")?, lab.curves(&mixed, "mean_panic")?];
    let at_forty = [neurotic.at(40), mixed.at(40)];
    let finding = findings.add(
        "Mean panic at 40 s: all of type N, mixed",
        "higher for N (Fig. 5, 6)",
        listed(&at_forty, 2),
        exceeds(&at_forty[0], &at_forty[1]),
    );
    finding.of(&at_forty).reason = "an absorption of 1 against 0.8 changes less than the seed does".into();
    findings.chart(
        "",
        Chart::new("Personality in the supermarket", "time, s", "mean panic")
            .line("all of type N", neurotic.mean())
            .line("mixed", mixed.mean()),
    );
    Ok(())
}

pub fn exits(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let with_exit = |width: f64| {
        scene!("supermarket").set(
            "geometry.walkable",
            wkt(&[[0.0, 0.0, 120.0, 60.0], [120.0, 30.0 - width / 2.0, 123.0, 30.0 + width / 2.0]]),
        )
    };
    let (times, holds) = in_order(
        lab,
        findings,
        "The exit's width",
        [("4 m", with_exit(4.0)), ("2 m", with_exit(2.0)), ("1.2 m", with_exit(1.2))],
    )?;
    findings
        .add("Mean exit time with an exit of 4, 2 and 1.2 m, s", "rising (Fig. 14)", listed(&times, 0), holds)
        .of(&times)
        .reason = "the wider exits have no queue".into();
    Ok(())
}

pub fn unfamiliar(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let with =
        |familiar: f64| scene!("supermarket").set("crowd.0.familiar", familiar).set("model.wayfinding.herding", true);
    let (times, holds) = in_order(
        lab,
        findings,
        "People unfamiliar with the routes",
        [("none", with(1.0)), ("40%", with(0.6)), ("80%", with(0.2))],
    )?;
    findings
        .add("Mean exit time with 0, 40 and 80% unfamiliar, s", "rising (Fig. 15)", listed(&times, 0), holds)
        .of(&times);
    Ok(())
}
