//! FDS's files to order.

use crate::support::Desk;

pub type Field = fn([f64; 3], f64) -> f64;

/// The output of a fire, which `write` puts into `fire/case.smv` and the files beside it.
#[derive(Default)]
pub struct Fire {
    meshes: Vec<[Vec<f64>; 3]>,
    entries: String,
    files: Vec<Vec<u8>>,
}

pub fn evenly(from: f64, to: f64, cells: usize) -> Vec<f64> {
    (0..=cells).map(|node| from + (to - from) * node as f64 / cells as f64).collect()
}

fn record(bytes: &[u8]) -> Vec<u8> {
    let length = (bytes.len() as u32).to_le_bytes();
    [&length, bytes, &length].concat()
}

impl Fire {
    pub fn mesh(mut self, x: Vec<f64>, y: Vec<f64>, z: Vec<f64>) -> Self {
        self.meshes.push([x, y, z]);
        self
    }

    /// Through the last mesh, between two of its levels. `head` is `SLCF` or `SLCC`, and there is a frame every 10 s up to 60.
    pub fn slice(mut self, head: &str, [label, unit]: [&str; 2], [bottom, top]: [usize; 2], field: Field) -> Self {
        let [x, y, z] = &self.meshes[self.meshes.len() - 1];
        let bounds = [0, x.len() - 1, 0, y.len() - 1, bottom, top];
        let place = |nodes: &[f64], node: usize| {
            if head == "SLCC" { (nodes[node] + nodes[node.saturating_sub(1)]) / 2.0 } else { nodes[node] }
        };
        let mut bytes = [label, "short", unit].map(|text| record(format!("{text:30.30}").as_bytes())).concat();
        bytes.extend(record(&bounds.map(|bound| (bound as u32).to_le_bytes()).concat()));
        for time in evenly(0.0, 60.0, 6) {
            let mut values = Vec::new();
            for (k, j) in (bottom..=top).flat_map(|k| (0..y.len()).map(move |j| (k, j))) {
                let row = (0..x.len()).map(|i| field([place(x, i), place(y, j), place(z, k)], time) as f32);
                values.extend(row.flat_map(f32::to_le_bytes));
            }
            bytes.extend([record(&(time as f32).to_le_bytes()), record(&values)].concat());
        }
        self.files.push(bytes);
        let (mesh, file, bounds) = (self.meshes.len(), self.files.len(), bounds.map(|it| it.to_string()).join(" "));
        self.entries +=
            &format!("{head} {mesh} # STRUCTURED & {bounds} ! 1 0 3\n {file}.sf\n {label}\n short\n {unit}\n");
        self
    }

    pub fn write(&self, desk: &Desk) {
        let mut text = String::new();
        for nodes in &self.meshes {
            text += &format!("GRID mesh\n {} {} {}\n", nodes[0].len() - 1, nodes[1].len() - 1, nodes[2].len() - 1);
            for (axis, nodes) in ["X", "Y", "Z"].iter().zip(nodes) {
                text += &format!("\nTRN{axis}\n 0\n");
                text.extend(nodes.iter().enumerate().map(|(number, place)| format!(" {number} {place}\n")));
            }
        }
        desk.write("fire/case.smv", text + &self.entries);
        (1..).zip(&self.files).for_each(|(number, bytes)| desk.write(&format!("fire/{number}.sf"), bytes));
    }
}
