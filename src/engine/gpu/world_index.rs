//! The shaders are written for one world. This turns each use of a list or a record to the part of its buffer that belongs
//! to the world of the workgroup, whose number is the dispatch's second dimension.

use super::rewriting::{Edits, Use};
use super::uniforms::{GATHERED, GatheredLayout};

/// How every entry point's parameters end.
pub const ENTRY: &str = "@builtin(global_invocation_id) thread: vec3u) {";

/// Without `is_indexed`, all is turned to the first world, and lists are left as they are.
pub fn turn_to_worlds(uses: &[Use], gathered: &GatheredLayout, is_indexed: bool, edits: &mut Edits) {
    let world = if is_indexed { "world_index" } else { "0" };
    for Use { name, start, item } in uses {
        if gathered.holds(name) {
            edits.insert_before(*start, format!("{GATHERED}.worlds[{world}]."));
        } else if name.ends_with("clock") {
            edits.insert_after(start + name.len(), format!("[{world}].now"));
        } else if let Some(item) = item.as_ref().filter(|_| is_indexed) {
            let room = format!("{GATHERED}.rooms.{name} / {}u", item.bytes / 4);
            edits.insert_after(item.opening + 1, format!("{world} * ({room}) + u32("));
            edits.insert_before(item.closing, ")");
        }
    }
    edits.replace("clock: Clock;", "clock: Clocks;");
    if is_indexed {
        let entry = format!(
            "@builtin(workgroup_id) of_world: vec3u, {ENTRY}
    if (({GATHERED}.members >> of_world.y) & 1u) == 0u {{
        return;
    }}
    world_index = of_world.y;"
        );
        edits.replace(ENTRY, entry);
        edits.append("var<private> world_index: u32;\n");
    }
}
