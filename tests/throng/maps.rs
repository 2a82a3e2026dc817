//! Plans in longitude and latitude and other systems, maps from OpenStreetMap, and rooms that touch.

use crate::support::*;
use serde_json::{Value, json};

/// The metres in a degree of longitude and of latitude at 60° north, on WGS 84.
const DEGREE: [f64; 2] = [55_800.0, 111_412.3];

/// So many metres east and north of 25° east, 60° north.
fn degrees(east: f64, north: f64) -> [f64; 2] {
    [25.0 + east / DEGREE[0], 60.0 + north / DEGREE[1]]
}

fn ring([a, b, c, d]: [f64; 4], place: fn(f64, f64) -> [f64; 2]) -> Vec<[f64; 2]> {
    [(a, b), (c, b), (c, d), (a, d), (a, b)].map(|(x, y)| place(x, y)).into()
}

fn in_metres(x: f64, y: f64) -> [f64; 2] {
    [x, y]
}

fn wkt(points: &[[f64; 2]]) -> String {
    let list = points.iter().map(|[x, y]| format!("{x} {y}")).collect::<Vec<_>>().join(", ");
    if points.len() == 2 { format!("'LINESTRING ({list})'") } else { format!("'POLYGON (({list}))'") }
}

fn feature(properties: Value, outline: Vec<[f64; 2]>) -> Value {
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": "Polygon", "coordinates": [outline] } })
}

fn collection(features: Vec<Value>) -> String {
    json!({ "type": "FeatureCollection", "features": features }).to_string()
}

#[test]
fn a_scenario_in_degrees_runs_as_the_same_one_in_metres() {
    let scenario = |place: fn(f64, f64) -> [f64; 2]| {
        format!(
            "geometry = {{ walkable = {}, obstacles = [{}] }}\nexit = [{{ area = {} }}]\ndoor = [{{ line = {}, opens = 20 }}]\n\
            hazard = [{{ position = {:?}, radius = 5, intensity = 0 }}]\n\
            crowd = [{{ positions = [{:?}], speed = 1 }}, {{ file = 'people.csv', speed = 1 }}]",
            wkt(&ring([0.0, 0.0, 50.0, 4.0], place)),
            wkt(&ring([20.0, 0.0, 22.0, 1.0], place)),
            wkt(&ring([49.0, 0.0, 50.0, 4.0], place)),
            wkt(&[place(10.0, 0.0), place(10.0, 4.0)]),
            place(5.0, 2.0),
            place(2.0, 2.0)
        )
    };
    let desk = Desk::with(&scenario(in_metres));
    desk.write("people.csv", "x,y\n30,3");
    let expected = desk.run("");
    desk.write("s.toml", scenario(degrees));
    desk.write("people.csv", format!("x,y\n{},{}", degrees(30.0, 3.0)[0], degrees(30.0, 3.0)[1]));
    desk.refuses("check s.toml", &["longitude and latitude", "crs = \"EPSG:4326\""]);
    desk.refuses("check s.toml --set crs=WGS", &["crs", "`WGS` is no coordinate system"]);
    desk.refuses(
        "check s.toml --set crs=EPSG:4326 --set hazard.0.position=[5,2]",
        &["hazard.0.position", "not at the site"],
    );
    assert_near(number(&desk.json("check s.toml --json --set crs=EPSG:4326")["area"]), 198.0, 0.02);
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--set crs=EPSG:4326 --backend {backend}"));
        for time in ["evacuation_time", "mean_exit_time"] {
            assert_near(number(&summary[time]), number(&expected[time]), 0.3);
        }
        assert_says(&summary["warnings"].to_string(), &["transverse Mercator", "longitude 25, latitude 60"]);
    }
    let mut simulation =
        throng::Simulation::new(&throng::Scenario::load(desk.path("out/scenario.toml")).unwrap(), throng::Backend::Cpu)
            .unwrap();
    simulation.add_hazard(&format!("position = {:?}\nradius = 50", degrees(5.0, 2.0))).unwrap();
    assert_says(&simulation.warnings().concat(), &["taken as metres", "give (5.0, 2.0)"]);
    // As run it is in metres, and still knows its place.
    desk.ok("run out/scenario.toml --out again --backend gpu");
    assert!(desk.rows("again") == desk.rows("out"));
    desk.ok("export again --to paths.geojson");
    let exported: Value = serde_json::from_str(&desk.read("paths.geojson")).unwrap();
    let [_, exit, path, _] = &exported["features"].as_array().unwrap()[..] else { panic!("{exported}") };
    assert!(exit["properties"]["count"] == 2 && path["properties"]["id"] == 0);
    for axis in 0..2 {
        assert_near(number(&path["geometry"]["coordinates"][0][axis]), degrees(2.0, 2.0)[axis], 1e-7);
    }
}

#[test]
fn the_buildings_of_a_map_are_obstacles_whatever_their_own_layer_tag() {
    let street = json!({
        "type": "Feature",
        "properties": { "highway": "footway" },
        "geometry": { "type": "LineString", "coordinates": [degrees(0.0, 0.0), degrees(90.0, 50.0)] },
    });
    let map = collection(vec![
        feature(json!({ "building": "yes" }), ring([10.0, 10.0, 30.0, 20.0], degrees)),
        feature(
            json!({ "building": "church", "layer": "1", "type": "multipolygon" }),
            ring([40.0, 10.0, 50.0, 20.0], degrees),
        ),
        feature(json!({ "building": "roof", "layer": "1" }), ring([60.0, 10.0, 65.0, 20.0], degrees)),
        feature(json!({ "building": "yes" }), ring([30e3, 0.0, 30.1e3, 50.0], degrees)),
        feature(json!({ "leisure": "park" }), ring([0.0, 30.0, 20.0, 50.0], degrees)),
        street,
    ]);
    let floor = wkt(&ring([0.0, 0.0, 100.0, 50.0], degrees));
    let desk = Desk::with(&format!(
        "crs = 'EPSG:4326'\ngeometry = {{ walkable = {floor}, file = 'map' }}\ncrowd = [{{ count = 5 }}]"
    ));
    desk.write("map", map);
    let found = desk.json("check s.toml --json");
    assert_near(number(&found["area"]), 5000.0 - 350.0, 0.5);
    assert_says(&found["warnings"].to_string(), &["1 roof", "not used: other", r#"[\"building\", \"other\"]"#]);
    assert_near(
        number(&desk.json("check s.toml --json --set geometry.layers.obstacles=building")["area"]),
        4700.0,
        0.5,
    );
}

#[test]
fn no_building_of_an_extract_is_lost() {
    let [first, second] = [10.0, 40.0].map(|east| ring([east, 10.0, east + 20.0, 20.0], degrees));
    let floor = wkt(&ring([0.0, 0.0, 100.0, 50.0], degrees));
    let desk = Desk::with(&format!(
        "crs = 'EPSG:4326'\ngeometry = {{ walkable = {floor}, file = 'map' }}\ncrowd = [{{ count = 5 }}]"
    ));
    let assert_both_stand = |features: Vec<Value>, flags: &str| {
        desk.write("map", collection(features));
        assert_near(number(&desk.json(&format!("check s.toml --json {flags}"))["area"]), 4600.0, 0.5);
    };
    let of_kind =
        |kind: Value, outline: &[[f64; 2]]| feature(json!({ "fclass": "building", "type": kind }), outline.into());
    assert_both_stand(vec![of_kind(Value::Null, &first), of_kind("church".into(), &second)], "");

    let mut in_one_polygon = feature(json!({ "building": "yes" }), first.clone());
    in_one_polygon["geometry"]["coordinates"] = json!([first, second]);
    assert_both_stand(vec![in_one_polygon], "");

    let bare = vec![feature(json!({}), first), feature(json!({}), second)];
    assert_both_stand(bare, "--set geometry.layers.obstacles=(no␣layer)");
    desk.refuses("check s.toml", &["adds nothing", r#"layers.obstacles = ["(no layer)"]"#]);
}

#[test]
fn a_declared_system_in_feet_or_in_web_mercator_gives_true_metres() {
    let area = |plan: &str, flags: &str| {
        let desk = Desk::with("geometry.file = 'plan'\ncrowd = [{ count = 1 }]");
        desk.write("plan", plan);
        number(&desk.json(&format!("check s.toml --json {flags}"))["area"])
    };
    let square = |x: f64, y: f64| rect(x, y, x + 100.0, y + 100.0).replace('\'', "");
    assert_near(area(&format!("SRID=2263;{}", square(990_000.0, 210_000.0)), ""), 30.48 * 30.48, 0.1);
    // At 60° north, Web Mercator doubles each length. The ellipsoid adds 0.25% to one side and 0.08% to the other.
    assert_near(area(&format!("SRID=3857;{}", square(2_780_000.0, 8_399_688.0)), ""), 2500.0 * 1.0034, 0.5);
    assert_eq!(area(&format!("SRID=25832;{}", square(460_000.0, 5_760_000.0)), ""), 10_000.0);
    assert_eq!(area(&format!("SRID=4326;{}", square(0.0, 0.0)), ""), 10_000.0);
    assert_near(area(&format!("SRID=2263;{}", square(0.0, 0.0)), "--set geometry.unit=dm"), 100.0, 1e-6);

    let desk = Desk::with("geometry.file = 'plan'\ncrowd = [{ count = 1 }]");
    desk.write("plan", format!("SRID=25832;{}", square(2_500_000.0, 5_760_000.0)));
    assert_says(&desk.ok("check s.toml").err, &["lengths in EPSG:25832 are 1.05 times"]);
    desk.refuses("check s.toml --set crs=EPSG:4807", &["grads"]);
}

#[test]
fn rooms_that_touch_are_merged_with_a_warning_or_keep_their_walls() {
    let room = |corners: [f64; 4]| feature(json!({}), ring(corners, in_metres));
    let door = json!({ "type": "Feature", "properties": { "kind": "door" }, "geometry": { "type": "Point", "coordinates": [10, 9] } });
    let desk = Desk::with(&format!(
        "geometry.file = 'plan'\nexit = [{{ area = {} }}]\ncrowd = [{{ positions = [[5, 1]], speed = 1 }}]",
        rect(19.0, 0.0, 20.0, 2.0)
    ));
    let rooms = vec![room([0.0, 0.0, 10.0, 10.0]), room([10.0, 0.0, 20.0, 10.0])];
    desk.write("plan", collection([&rooms[..], &[door]].concat()));
    let merged = desk.run("");
    assert_says(&merged["warnings"].to_string(), &["no wall along 10 m", "(10, 5)", "keep_walls = true"]);
    assert_near(number(&merged["evacuation_time"]), 14.0, 1.0);
    assert!(!desk.run("--set geometry.keep_walls=false")["warnings"].to_string().contains("merged"));
    // By way of the door it is 9.3 + 11.2 m.
    assert_near(number(&desk.run("--set geometry.keep_walls=true")["evacuation_time"]), 21.0, 1.5);

    // Rooms that were traced by hand overlap, and a room may lie in a hall.
    for (other, length) in [([9.98, 0.0, 20.0, 10.0], "20 m"), ([2.0, 4.0, 6.0, 8.0], "16 m")] {
        desk.write("plan", collection(vec![rooms[0].clone(), room(other)]));
        let flags = "--json --set exit.0.area=POLYGON((0␣0,1␣0,1␣2,0␣2,0␣0))";
        let merged = desk.json(&format!("check s.toml {flags}"));
        assert_says(&merged["warnings"].to_string(), &[&format!("no wall along {length}")]);
        let walled = desk.json(&format!("check s.toml {flags} --set geometry.keep_walls=true"));
        assert!(number(&merged["area"]) - number(&walled["area"]) > 0.6, "{walled}");
    }

    desk.write("plan", collection(rooms));
    let by_line = "--set geometry.keep_walls=true --set door=[{line='LINESTRING(10␣8.5,10␣9.5)'}]";
    assert_near(number(&desk.run(by_line)["evacuation_time"]), 21.0, 1.5);
}
