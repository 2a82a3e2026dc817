//! Files as people really save them.

use crate::plans::USING_PLAN;
use crate::random_plans::seeded;
use crate::support::*;
use proptest::prelude::*;

/// The same text from several editors.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let (windows, utf16) = (text.replace('\n', "\r\n"), |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    });
    vec![
        format!("\u{feff}{text}").into(),
        format!("\n\n{}\n\n\n", text.trim_end()).into(),
        text.trim_end().replace('\n', "\r").into(),
        utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
    ]
}

/// Writes each of `files` as `name`, and requires the scenario as run to stay the same.
#[track_caller]
fn assert_read_alike(scenario: &str, name: &str, files: impl IntoIterator<Item = Vec<u8>>) -> String {
    let (desk, mut first) = (Desk::with(scenario), None);
    for (index, file) in files.into_iter().enumerate() {
        desk.write(name, file);
        let read = throng::Scenario::load(desk.path("s.toml"))
            .unwrap_or_else(|error| panic!("file {index}: {error}"))
            .to_toml();
        assert_eq!(first.get_or_insert(read.clone()), &read, "file {index}");
    }
    first.unwrap()
}

fn and_savings(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| text.as_bytes().to_vec()).chain(savings(texts[0])).collect()
}

#[test]
fn scenarios() {
    let plain = format!("duration = 60.0\n{}speed = 1.0\n", ROOM.replace("staff", "Gäste"));
    assert_says(
        &assert_read_alike(
            "",
            "s.toml",
            and_savings(&[&plain, &plain.replace(".0\n", "\n"), &plain.replace("count = 20", "count = 20.0")]),
        ),
        &["Gäste"],
    );
}

#[test]
fn wkt_in_a_folder_with_spaces_and_accents() {
    let texts = [
        "POLYGON ((0 0, 8 0,\n8 5, 0 0))\n",
        "polygon((0.0 0.0,8.0 0.0,8.0 5.0,0.0 0.0))",
        "SRID=0;Polygon Z ((0 0 3, 8 0 3, 8 5 3, 0 0 3))",
        "POLYGONZM ((0 0 1 2, 8 0 1 2, 8 5 1 2, 0 0 1 2))",
        "WKT\n\"MULTIPOLYGON (((0 0, 8e0 0, +8 5, 0 0)))\"\n",
        "# Hall\nGEOMETRYCOLLECTION (POLYGON ((0 0, 8 0, 8 5)))",
    ];
    let scenario = USING_PLAN.replace("'plan'", "'Pläne\\erste Étage.WKT'");
    let plain = assert_read_alike(&scenario, "Pläne/erste Étage.WKT", and_savings(&texts));
    // A national grid changes no coordinate, and is kept for the export.
    let on_grid = assert_read_alike(USING_PLAN, "plan", [texts[2].replace("SRID=0", "SRID=25832").into()]);
    assert_eq!(on_grid, plain.replacen("\n\n[model]", "\ncrs = \"EPSG:25832\"\n\n[model]", 1));
}

#[test]
fn geojson_and_dxf() {
    assert_says(&assert_read_alike(USING_PLAN, "plan", and_savings(&[include_str!("../data/plan.geojson")])), &["Tür"]);
    let drawing = include_str!("../data/plan.dxf");
    let padded: String = drawing
        .lines()
        .enumerate()
        .map(|(index, line)| if index % 2 == 0 { format!("{line:>3}\n") } else { format!("{line}\n") })
        .collect();
    assert_read_alike(
        USING_PLAN,
        "plan",
        and_savings(&[drawing, &padded, &drawing.replace('\n', " \n"), &format!("999\nby hand\n{drawing}")]),
    );
}

fn with_crowd(keys: &str) -> String {
    format!("geometry.walkable = {}\ncrowd = [{{ {keys} }}]", rect(0.0, 0.0, 9.0, 9.0))
}

#[test]
fn people_from_a_table() {
    let texts = [
        "x,y,max_speed\n1.5,2,3.25\n4,5.5,2\n",
        "Personen im Saal ;;\n;;\nX ;Y ;Max Speed \n/m ;/m ;/m/s\n1,5 ;2 ;3,25\n;;\n4;5,5;2\n\n",
        "sep=,\n\"ID\",\"MAX_SPEED\",\"X\",\"Y\",\"Z\"\n7,\"3,25\",\"1,5\",2,0\n8,2,4,\"5,5\",0\n",
        "x (cm)\ty [cm]\tmax-speed\t\n150\t200\t3.25\t\n# a remark\n400\t550\t2.0\t\n",
    ];
    let read = assert_read_alike(&with_crowd("file = 'people.csv'"), "people.csv", and_savings(&texts));
    assert_says(&read, &["positions = [[1.5, 2.0], [4.0, 5.5]]", "max_speed = [3.25, 2.0]"]);

    let desk = Desk::with(&with_crowd("file = 'people.csv'"));
    for (text, cause) in [
        ("x,y\n1,5,2,5\n", "line 2: it has 4 cells"),
        ("x;y\n1,5;2\n\n1.000;2\n", "line 4, column x"),
        ("x,y,speed\n1,1,\n", "line 2, column speed"),
        ("x,y,speed\n1,1,-1\n", "-1 is not allowed"),
        ("x,y\n#DIV/0!,1\n2,2\n", "line 2, column x"),
        ("x;y\n2;2\n#NV;1\n", "line 3, column x"),
        ("1,2\n", "add a header"),
    ] {
        desk.write("people.csv", text);
        desk.refuses("check s.toml", &["people.csv", cause]);
    }
}

#[test]
fn a_failed_spreadsheet_cell_in_trajectories_is_no_remark() {
    let desk = Desk::new();
    for (rows, line) in [("#REF! 0 1 1\n1 1 2 1\n", "line 1"), ("1 0 1 1 # start\n#N/A 1 2 1\n", "line 2")] {
        desk.write("t.txt", rows);
        desk.refuses("compare t.txt t.txt --unit m --fps 1", &["t.txt", line]);
    }
}

#[test]
fn trajectories() {
    let texts = [
        "# framerate: 2\n# id frame x/m y/m\n1 0 1.5 2\n1 1 2.5 2\n2 1 4 5.5\n",
        "#Framerate: 2.00 fps\n#X,Y,Z: the coordinates (in metres)\n#ID\tFR\tX\tY\tZ\n\n1\t0\t1,5\t2\t1,8\n1\t1\t2,5\t2\t1,8\n2\t1\t4\t5,5\t1,7\n",
        "A trial\n# FRAMERATE: 2\n# ID FRAME X/CM Y/CM\n  2   1.0  400  550\n  1   1.0  250  200\n  1   0.0  150  200\n",
        "Trial 3;;;\n\nTime;ID;X (m);Y (m)\n10;1;1,5;2\n10,5;1;2,5;2\n10,5;2;4;5,5\n",
        "# framerate: 2\nid,frame,x_m,y_m\n1,0,1.5,2\n1,1,2.5,2\n2,1,4,5.5\n",
    ];
    assert_says(
        &assert_read_alike(&with_crowd("trajectories = 't'"), "t", and_savings(&texts)),
        &["positions = [[1.5, 2.0], [4.0, 5.5]]", "enter = [0.0, 0.5]", "start_speed = [2.0, 0.0]"],
    );
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_table_of_people_reads_back_as_written(people in prop::collection::vec((0.0..9.0, 0.0..9.0), 1..20), separator in 0..3usize, commas: bool, title: bool) {
        let separator = [";", "\t", ","][separator];
        let cell = |value: f64| if commas { format!("\"{value}\"").replace('.', ",") } else { value.to_string() };
        let rows: String = people.iter().map(|&(x, y): &(f64, f64)| format!("{}{separator}{}\r\n", cell(y), cell(x))).collect();
        let desk = Desk::with(&with_crowd("file = 'people.csv'"));
        desk.write("people.csv", format!("{}Y{separator}x\r\n{rows}", if title { "Who is where\r\n\r\n" } else { "" }));
        let read: toml::Table = throng::Scenario::load(desk.path("s.toml")).unwrap().to_toml().parse().unwrap();
        prop_assert_eq!(read["crowd"][0]["positions"].clone().try_into::<Vec<(f64, f64)>>().unwrap(), people);
    }

    #[test]
    fn a_number_is_refused_by_its_key_or_runs_soundly(key in 0..12usize, value in prop_oneof![prop::num::f64::ANY, -1.0..3.0, Just(0.0)]) {
        let keys = ["duration", "fps", "alarm", "model.step", "model.social-force.time_gap", "model.strength.dose", "crowd.0.speed", "crowd.0.max_speed", "crowd.0.radius", "crowd.0.mass", "crowd.0.delay", "crowd.0.panic"];
        let (desk, key) = (Desk::with(ROOM), keys[key]);
        match throng::Scenario::load_with(desk.path("s.toml"), &[format!("{key}={}", toml::Value::from(value))]).and_then(|it| throng::Simulation::new(&throng::Scenario::from_toml(&it.to_toml()).expect("it reads back"), throng::Backend::Cpu)) {
            Err(error) => prop_assert!(error.kind() == throng::ErrorKind::Input && (error.to_string().contains(key) || key.ends_with("radius")), "{}", error),
            Ok(mut simulation) => {
                prop_assert!(value >= 0.0 && value.is_finite());
                simulation.advance(1.0).unwrap();
                prop_assert!(simulation.snapshot().unwrap().people.iter().all(|it| (it.x + it.y + f64::from(it.speed + it.panic + it.strength_used + it.heart_rate)).is_finite()));
            }
        }
    }
}
