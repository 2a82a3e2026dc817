//! The sites whose whole runs the benchmark times.

use crate::checks::scenario_builder::{Rectangle, ScenarioBuilder};
use serde::Serialize;

#[derive(Clone, Copy, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Site {
    /// 20,000 people and a fire
    Festival,
    /// 55,000 people and a blast
    Stadium,
    /// 6,000 people on 30 storeys, with four stairs
    Tower,
    /// 200,000 people in a square kilometre of streets
    Streets,
}

impl Site {
    pub const ALL: [Self; 4] = [Self::Festival, Self::Stadium, Self::Tower, Self::Streets];

    pub fn name(self) -> &'static str {
        ["festival", "stadium", "tower", "streets"][self as usize]
    }

    pub fn builder(self) -> ScenarioBuilder {
        match self {
            Self::Festival => ScenarioBuilder::from_toml(include_str!("../../../scenarios/festival.toml")),
            Self::Stadium => {
                let plan = format!("walkable = '''{}'''", include_str!("../../../scenarios/stadium.wkt"));
                ScenarioBuilder::from_toml(
                    &include_str!("../../../scenarios/stadium.toml").replace("file = \"stadium.wkt\"", &plan),
                )
            }
            Self::Tower => tower(),
            Self::Streets => streets(),
        }
    }
}

/// Open storeys of 40 by 40 m, with two U-shaped stairs of 1.2 m outside the east wall and two outside the west wall.
fn tower() -> ScenarioBuilder {
    const STOREYS: usize = 30;
    const RISE: f64 = 3.6;
    const HALL: Rectangle = [-20.0, -20.0, 20.0, 20.0];
    let wells = [(1.0, -12.0), (1.0, 10.0), (-1.0, -12.0), (-1.0, 10.0)];
    let in_wells = |[left, bottom, right, top]: Rectangle| {
        wells.map(|(side, y)| [side * (20.0 + left), y + bottom, side * (20.0 + right), y + top])
    };
    let doors = in_wells([0.0, 0.85, 0.2, 1.75]);
    let landings = in_wells([0.2, 0.0, 1.6, 2.6]);

    let mut builder = ScenarioBuilder::of(&[landings, in_wells([0.3, -1.5, 1.5, 0.0])].concat());
    for storey in 1..=STOREYS {
        builder = builder.floor(storey as f64 * RISE, &[&[HALL][..], &doors, &landings].concat());
    }
    for storey in 1..=STOREYS {
        builder = builder.floor((storey as f64 - 0.5) * RISE, &in_wells([4.4, 0.0, 5.6, 2.6]));
        let [top, turn_in] = [1.6, 4.4].map(|x| in_wells([x, 0.0, x, 1.2]));
        let [turn_out, foot] = [4.4, 1.6].map(|x| in_wells([x, 1.4, x, 2.6]));
        for well in 0..wells.len() {
            builder = builder.stair(storey, top[well], STOREYS + storey, turn_in[well]);
            builder = builder.stair(STOREYS + storey, turn_out[well], storey - 1, foot[well]);
        }
        builder = builder.crowd(HALL, format!("floor = {storey}; count = 200; profile = 'adult'"));
    }
    for door in in_wells([0.3, -1.5, 1.5, -1.0]) {
        builder = builder.exit("", door);
    }
    builder.set("duration", 3600)
}

/// Ten streets each way, 16 m wide and 100 m apart, with an exit at each of their ends.
fn streets() -> ScenarioBuilder {
    const SIDE: f64 = 1000.0;
    let (mut streets, mut ends) = (Vec::new(), Vec::new());
    for number in 0..10 {
        let [near, far] = [42.0, 58.0].map(|kerb| kerb + 100.0 * f64::from(number));
        streets.extend([[near, 0.0, far, SIDE], [0.0, near, SIDE, far]]);
        for edge in [0.0, SIDE - 2.0] {
            ends.extend([[near, edge, far, edge + 2.0], [edge, near, edge + 2.0, far]]);
        }
    }
    let mut builder = ScenarioBuilder::of(&streets);
    for end in ends {
        builder = builder.exit("", end);
    }
    builder.with("crowd", "count = 200000").set("duration", 1800)
}
