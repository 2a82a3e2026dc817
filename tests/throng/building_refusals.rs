//! What is wrong with a building or an event is named, with its cure.

use crate::support::*;

fn services() -> Desk {
    Desk::with(&std::fs::read_to_string(in_repository("tests/data/services.toml")).unwrap())
}

#[test]
fn each_key_has_a_refusal_that_names_the_cause() {
    let desk = services();
    desk.ok("check s.toml");
    for (setting, says) in [
        ("floor.L.repeat=0", "repeat"),
        ("floor.L.rise=1", "at least 1.8 m apart"),
        ("floor.ground.rise=3", "give `repeat` too"),
        ("floor.L.first=5000", "first"),
        ("model.flows=hand", "sfpe"),
        ("stairwell.well.door=LINESTRING␣(0.8␣7,␣1.8␣7)", "1.50 m off the edge of its shaft"),
        ("stairwell.well.last_door=LINESTRING␣(0.8␣7,␣1.8␣7)", "off the edge of its shaft"),
        ("stairwell.well.door=LINESTRING␣(0.8␣0,␣1.8␣0)", "nobody can reach it"),
        ("stairwell.well.width=2", "does not fit"),
        ("stairwell.well.area=POLYGON␣((0␣2.5,␣2.6␣2.5,␣2.6␣5.5,␣0␣5.5,␣0␣2.5))", "does not fit"),
        ("stairwell.well.shape=round", "spiral"),
        ("stairwell.well.turn=round", "left"),
        ("stairwell.well.from=L", "name one, such as `L2`"),
        ("stairwell.well.to=L2", "at the height of `from`"),
        ("stairwell.well.closes=[5,9]", "opens"),
        ("lift.cars.area=POLYGON␣((2␣0,␣7␣0,␣7␣2,␣2␣2,␣2␣0))", "overlaps stairwell"),
        ("lift.cars.door=LINESTRING␣(5␣3,␣6␣3)", "off the edge of its shaft"),
        ("lift.cars.door=LINESTRING␣(5␣0,␣6␣0)", "nobody can reach it"),
        ("floor.L.obstacles=['POLYGON␣((3␣2.2,␣8␣2.2,␣8␣3,␣3␣3,␣3␣2.2))']", "nobody can reach"),
        ("lift.cars.stops=L9", "L9"),
        ("lift.cars.cars=0", "cars"),
        ("lift.cars.capacity=0", "capacity"),
        ("lift.cars.wheelchair_places=0", "wheelchair_places"),
        ("lift.cars.speed=0", "speed"),
        ("lift.cars.acceleration=-1", "acceleration"),
        ("lift.cars.door_time=nan", "door_time"),
        ("lift.cars.transfer_time=0", "transfer_time"),
        ("seats.hall.pitch=4", "no room for one seat"),
        ("seats.hall.clearway=0.9", "no room for a seat"),
        ("seats.hall.seat_width=0", "seat_width"),
        ("seats.hall.aisle_width=0", "aisle_width"),
        ("seats.hall.facing=[0,0]", "direction in which people look"),
        ("crowd.audience.count=19", "19 people cannot sit in 18 free seats"),
        (
            "floor.L.barriers=['POLYGON((7␣5,8␣5,8␣7,7␣7,7␣5))','POLYGON((11␣5,12␣5,12␣7,11␣7,11␣5))']",
            "cannot get out of 12 of these seats",
        ),
        ("crowd.audience.seats=hal", "did you mean `hall`"),
        ("crowd.audience.floor=L2", "another floor"),
        ("crowd.audience.group_size=0", "group_size"),
        ("crowd.audience.alarm=-1", "alarm"),
        ("crowd.audience.delay={min=0,max=1,offset=-5}", "delay"),
        ("crowd.audience.arrivals=random", "give a `rate` too"),
        ("crowd.riders.floor=['L1','L1']", "name each floor once"),
        ("crowd.visitors.rate=[[9,1],[3,0]]", "in the order of time"),
        ("crowd.visitors.count=30", "it brings 8 people"),
        ("crowd.visitors.knows=['tram']", "tram"),
        ("crowd.visitors.herding=2", "herding"),
        ("crowd.nurse.helps=riders", "must know where each person"),
        ("crowd.nurse.helps=nurse", "cannot wait for help too"),
        ("door.check.service=0", "service"),
        ("door.check.max_flow=1", "keep one of them"),
        ("door.check.one_way=3", "one_way"),
        ("waypoint.desk.dwell=-1", "dwell"),
        ("waypoint.desk.release=-1", "release"),
        ("refuge.refuge.area=POLYGON␣((40␣7,␣42␣7,␣42␣9,␣40␣7))", "refuge"),
        ("exit.bus.capacity=0", "capacity"),
    ] {
        desk.refuses(&format!("check s.toml --set {setting}"), &[says]);
    }
}

#[test]
fn only_a_near_name_is_suggested() {
    let desk = services();
    for (setting, suggests) in [
        ("crowd.0.profile=pram", None),
        ("crowd.0.siren=3", None),
        ("waypoint.0.closes=3", None),
        ("crowd.0.profile=wheelchiar", Some("wheelchair")),
        ("lift.0.close=3", Some("closes")),
    ] {
        let message = desk.attempt(&format!("check s.toml --set {setting}"), &[]).err;
        let suggested = message.split("did you mean `").nth(1).and_then(|rest| rest.split('`').next());
        assert!(message.contains("error") && suggested == suggests, "{message}");
    }
}
