//! What a declaration of a list or of a stage consists of. `declarations.rs` has the declarations themselves.

use super::records::Setup;
use crate::model::layout::Description;
use crate::world::World;
use bytemuck::Pod;

/// How long a list's values hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Life {
    /// A checkpoint stores them, and they are taken up on any mesh and by any later version.
    Lasting,
    /// A checkpoint stores them, but they refer to the mesh. They are taken up as they are only to repeat a run exactly.
    OnThisMesh,
    /// They last from step to step, but follow from the others. A checkpoint leaves them out.
    Derived,
    /// They are made anew in a step, and pass from one stage to the next.
    Passing,
}

/// Whom or what an index of a list stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Each {
    /// By id.
    Person,
    /// In the order of the bodies.
    Body,
    Other(&'static str),
}

/// What a list consists of.
#[derive(Clone, Copy)]
pub enum Kind {
    Count,
    Number,
    Record(&'static Description),
}

pub trait Item: Pod {
    const KIND: Kind;
}

impl Item for u32 {
    const KIND: Kind = Kind::Count;
}

impl Item for f32 {
    const KIND: Kind = Kind::Number;
}

impl Item for glam::Vec3 {
    const KIND: Kind = Kind::Number;
}

impl<T: crate::model::layout::Record> Item for T {
    const KIND: Kind = Kind::Record(T::FIELDS);
}

/// One list of the state. Its buffer, its variable in the shaders and its entry in a checkpoint all have its name.
pub struct List {
    pub name: &'static str,
    pub life: Life,
    pub each: Each,
    pub kind: Kind,
    pub item_bytes: usize,
    /// The most items that it holds.
    pub room: fn(&Setup, &World) -> usize,
}

impl List {
    pub fn is_stored(&self) -> bool {
        matches!(self.life, Life::Lasting | Life::OnThisMesh)
    }
}

/// The values of a list, whatever their type.
pub trait Values {
    fn bytes(&self) -> &[u8];
    fn bytes_mut(&mut self) -> &mut [u8];
    fn set_bytes(&mut self, bytes: &[u8]);
    fn set_zeros(&mut self, items: usize);
}

impl<T: Pod> Values for Vec<T> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self)
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(self)
    }

    fn set_bytes(&mut self, bytes: &[u8]) {
        *self = bytemuck::pod_collect_to_vec(bytes);
    }

    fn set_zeros(&mut self, items: usize) {
        *self = bytemuck::zeroed_vec(items);
    }
}

/// How often a stage runs.
#[derive(Clone, Copy)]
pub enum Period {
    Step,
    Tick,
    Second,
    Replanning,
}

/// How many threads a kernel has.
#[derive(Clone, Copy)]
pub enum Width {
    /// One for each person who is still inside, as the device itself has counted them.
    Present,
    /// The same, but the work grows with the pairs in sight, and is dispatched in slices.
    PairsInSight,
    OneEach(fn(&Setup) -> u32),
}

pub struct EntryPoint {
    /// The name of its file in `shaders`, and that file's text.
    pub file: &'static str,
    pub text: &'static str,
    pub name: &'static str,
    pub width: Width,
}

/// A buffer that only the kernels of one stage use.
pub struct Scratch {
    pub name: &'static str,
    pub item_bytes: usize,
    pub room: fn(&Setup, &World) -> usize,
}

pub struct StageDeclaration {
    pub period: Period,
    pub is_needed: fn(&World) -> bool,
    /// The lists that `validate` compares after it.
    pub writes: &'static [&'static str],
    pub kernels: &'static [EntryPoint],
    pub scratch: &'static [Scratch],
}

/// Defines `State` and `LISTS` from lines of the form `name: [Item; room], Life, Each;`.
macro_rules! lists {
    (|$setup:ident, $world:ident| $($(#[$doc:meta])* $name:ident: [$item:ty; $room:expr], $life:ident, $each:expr;)*) => {
        /// Everything that changes in a run, in the same layout on both engines.
        #[derive(Clone, Default)]
        pub struct State {
            pub clock: $crate::engine::records::Clock,
            $($(#[$doc])* pub $name: Vec<$item>,)*
        }

        #[allow(unused_variables, clippy::unnecessary_cast)]
        pub const LISTS: &[$crate::engine::schema::List] = &[$($crate::engine::schema::List {
            name: stringify!($name),
            life: $crate::engine::schema::Life::$life,
            each: $each,
            kind: <$item as $crate::engine::schema::Item>::KIND,
            item_bytes: size_of::<$item>(),
            room: |$setup, $world| $room as usize,
        }),*];

        impl State {
            pub fn lists(&self) -> impl Iterator<Item = (&'static List, &dyn Values)> {
                LISTS.iter().zip([$(&self.$name as &dyn Values),*])
            }

            pub fn lists_mut(&mut self) -> impl Iterator<Item = (&'static List, &mut dyn Values)> {
                LISTS.iter().zip([$(&mut self.$name as &mut dyn Values),*])
            }
        }
    };
}

/// Entry points, each as `file.function: Width`.
macro_rules! entry_points {
    ($($file:ident.$name:ident: $width:expr),* $(,)?) => {
        &[$($crate::engine::schema::EntryPoint {
            file: stringify!($file),
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", stringify!($file), ".wgsl")),
            name: stringify!($name),
            width: $width,
        }),*]
    };
}

/// Defines `Stage`, whose variants are in the order in which they run.
macro_rules! stages {
    (|$setup:ident, $world:ident| $($(#[$doc:meta])* $stage:ident {
        each: $period:ident,
        when: $when:expr,
        writes: [$($list:ident),*],
        kernels: [$($kernels:tt)*],
        $(scratch: [$($scratch:ident: [$item:ty; $room:expr]),* $(,)?],)?
    })*) => {
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub enum Stage { $($(#[$doc])* $stage,)* }

        impl Stage {
            pub const ALL: &[Self] = &[$(Self::$stage),*];

            #[allow(unused_variables, clippy::unnecessary_cast)]
            pub fn declaration(self) -> &'static $crate::engine::schema::StageDeclaration {
                match self {
                    $(Self::$stage => &const {
                        // A name that is no list's does not compile.
                        $(let _ = std::mem::offset_of!(State, $list);)*
                        $crate::engine::schema::StageDeclaration {
                            period: $crate::engine::schema::Period::$period,
                            is_needed: |$world| $when,
                            writes: &[$(stringify!($list)),*],
                            kernels: $crate::engine::schema::entry_points![$($kernels)*],
                            scratch: &[$($($crate::engine::schema::Scratch {
                                name: stringify!($scratch),
                                item_bytes: size_of::<$item>(),
                                room: |$setup, $world| $room as usize,
                            }),*)?],
                        }
                    },)*
                }
            }
        }
    };
}

pub(super) use {entry_points, lists, stages};
