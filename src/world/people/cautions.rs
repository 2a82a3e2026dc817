//! Keys that are allowed, but cannot do what their author will have meant.

use crate::model::MotionKind;
use crate::model::records::{BY_LIFT, LARGEST_ON_FOOT, LARGEST_PERSON};
use crate::model::routing::Routing;
use crate::model::settings::Settings;
use crate::model::spreading::Spreading;
use crate::scenario::crowd::{Crowd, Routine};
use crate::scenario::profile::Profile;
use crate::scenario::spec::Spec;

/// Walking is fitted with a radius of 0.2 m. Past this mean one, narrow doors pass a tenth too few people, m.
const LARGEST_FITTED: f64 = 0.22;

pub fn of(spec: &Spec) -> Vec<String> {
    let feels = spec.model.feels();
    let has_exits = !spec.exit.is_empty();
    let anyone = |test: fn(&Crowd) -> bool| spec.crowd.iter().any(test);
    let waits = anyone(|crowd| crowd.routine != Routine::Leave && crowd.alarm.is_none() && !crowd.needs_help);
    let hears_alarm = waits || anyone(|crowd| crowd.is_on_a_journey() && crowd.alarm.is_none());
    let starts_in_panic = anyone(|crowd| crowd.attributes().panic.bounds().1 > 0.0);
    let broad = anyone(|crowd| {
        let (least, most) = crowd.attributes().radius.bounds();
        crowd.profile != Some(Profile::Wheelchair)
            && least <= LARGEST_PERSON.into()
            && (least + most) / 2.0 > LARGEST_FITTED
    });
    let fitted = spec.model.motion == MotionKind::SocialForce;
    let has_headway = anyone(|crowd| crowd.attributes().headway.bounds() != (1.0, 1.0));
    let model = &spec.model;
    let cautions = [
        (has_headway && !fitted, "`headway`, which the profiles set too, has no effect with this motion model"),
        (
            model.spreads() && model.routing.weights() != Routing::default().weights(),
            "the weights in [model.routing] have no effect with paths = \"spread\"",
        ),
        (
            !model.spreads() && model.spreading.bytes() != Spreading::default().bytes(),
            "[model.spreading] has no effect, since paths are weighted; set model.paths = \"spread\"",
        ),
        (
            spec.alarm.is_some() && !hears_alarm,
            "`alarm` has no effect, since every crowd leaves from the start or at its own alarm; give them routine = \"stand\" or \"wander\"",
        ),
        (
            waits
                && has_exits
                && spec.alarm.is_none()
                && spec.smoke.is_empty()
                && !anyone(|crowd| crowd.alerts.is_some())
                && !(feels && (starts_in_panic || !spec.hazard.is_empty())),
            "nothing can alarm those who stand or wander, so they never set off; give an `alarm`, or routine = \"leave\"",
        ),
        (
            model.fear_of_pressure && !(feels && fitted),
            "`fear_of_pressure` has no effect without an emotion model and forces; set emotion = \"strength\" and motion = \"social-force\"",
        ),
        (
            anyone(|crowd| crowd.attributes().strength_used.bounds().1 > 0.0) && !model.tires(),
            "`strength_used` slows nobody without fatigue; set model.fatigue = true",
        ),
        (starts_in_panic && !feels, "`panic` has no effect with emotion = \"none\""),
        (
            has_exits && !fitted,
            "this motion model passes doors faster than measured crowds do; for evacuation times use motion = \"social-force\"",
        ),
        (
            has_exits && fitted && broad,
            "door flows are fitted with a `radius` of 0.2 m; broader people pass narrow doors more slowly than measured crowds do",
        ),
        (
            !spec.lift.is_empty() && !anyone(|crowd| crowd.means() & BY_LIFT != 0),
            "nobody takes a lift, since no crowd has it in `uses`; give uses = [\"stair\", \"lift\"] to those who may",
        ),
        (
            !has_exits && spec.refuge.is_empty() && !anyone(|crowd| !crowd.via.is_empty()),
            "there is no exit, so nobody can leave; people only flee from what frightens them",
        ),
    ];
    let mut warnings: Vec<String> = cautions.into_iter().filter(|it| it.0).map(|(_, text)| text.into()).collect();
    if hears_alarm && spec.alarm > Some(0.0) {
        warnings.extend(spec.crowd.iter().filter_map(before_the_general_alarm));
        warnings.dedup();
    }
    if anyone(|crowd| crowd.means() & BY_LIFT != 0 && crowd.attributes().radius.bounds().1 > LARGEST_ON_FOOT.into()) {
        let too_small = spec.lift.iter().filter(|lift| lift.wheelchair_places > lift.capacity);
        warnings.extend(too_small.map(|lift| format!("{}; raise its `capacity`", lift.lack_of_room())));
    }
    warnings
}

fn before_the_general_alarm(crowd: &Crowd) -> Option<String> {
    let is_meant = crowd.alarm.is_some() || crowd.needs_help || crowd.responds() || crowd.is_source();
    (crowd.routine == Routine::Leave && !crowd.is_on_a_journey() && !is_meant).then(|| {
        format!(
            "crowd `{}` does not wait for the general `alarm`, and counts its `delay` from the start; give it routine = \"stand\" to wait, or alarm = 0 if that is meant",
            crowd.name
        )
    })
}
