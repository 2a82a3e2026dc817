//! The constants of finding the way out without knowing it.

use super::settings::{Flag, settings};

settings! {
    /// People unfamiliar with the routes (Z. Liu et al. 2018, section 4). The values are ours.
    Wayfinding {
        /// About how far navigation points are apart, m.
        spacing: f32 = 6.0, 2.0..=100.0;
        /// How far off a navigation point, an exit or a flight is noticed, m.
        view: f32 = 15.0, 2.0..=100.0;
        /// The distance within which a person has passed a point, m.
        passing: f32 = 2.0, 0.5..=20.0;
        /// Seconds of searching after which a person has learnt the way.
        patience: f32 = 120.0, 0.0..=1e6;
        /// Count everyone who passes a point in Eq. 6, and not only those who know the way.
        herding: Flag = Flag::OFF;
    }
}
