use crate::Scenario;
use crate::world::World;

fn terrain(plan: &str) -> std::sync::Arc<crate::world::Terrain> {
    let text = format!("geometry.walkable = '{plan}'\ncrowd = [{{ count = 1 }}]");
    World::terrain_of(&Scenario::from_toml(&text).unwrap()).unwrap()
}

#[test]
fn an_open_floor_has_whole_squares_however_coarse_its_mesh() {
    for [width, depth] in [[8, 6], [400, 300]] {
        let terrain = terrain(&format!("POLYGON ((0 0, {width} 0, {width} {depth}, 0 {depth}, 0 0))"));
        let tiling = &terrain.tiling;
        assert_eq!(tiling.tiles.len(), width * depth);
        assert_eq!(tiling.neighbours.len(), 2 * ((width - 1) * depth + width * (depth - 1)));
        assert!(tiling.tiles.iter().all(|tile| (tile.area - 1.0).abs() < 1e-3));
        // A terrain does not keep the borders of its fine tiles.
        let borders = super::Tiling::of(&terrain.mesh, 1.0, 1.5e6).borders;
        assert!(!borders.is_empty() && borders.iter().all(|border| (border.abs().max_element() - 1.0).abs() < 1e-3));
        for (tile, place) in (0..).zip(&tiling.places) {
            assert!(place.position.distance(place.square.as_vec2() + 0.5) < 1e-3);
            assert_eq!(tiling.at(place.triangle, place.position), tile);
        }
    }
}

#[test]
fn a_slanted_wall_parts_the_tiles_that_it_runs_through() {
    let terrain = terrain("MULTIPOLYGON (((0 0, 10 0, 10 6.3, 0 1.2, 0 0)), ((0 1.3, 10 6.4, 10 8, 0 8, 0 1.3)))");
    let tiling = &terrain.tiling;
    let all: Vec<u32> = (0..tiling.tiles.len() as u32).collect();
    let area = |set: &Vec<u32>| set.iter().map(|&tile| tiling.tiles[tile as usize].area).sum::<f32>();
    let areas: Vec<f32> = tiling.connected_sets(&all).iter().map(area).collect();
    assert!(areas.len() == 2 && (areas[0] - 37.5).abs() < 1e-2 && (areas[1] - 41.5).abs() < 1e-2, "{areas:?}");
}
