//! Gmsh files that are binary, partitioned, periodic, or made of surfaces that share no nodes.

use crate::{assert_near, refuses, run, says};
use epifield_scenario::Run;
use serde_json::{Value, json};

fn start(bytes: &[u8], compartment: Value) -> Result<(Run, String), String> {
    run(
        json!({"domain": {"shape": "mesh", "file": "m.msh"}, "compartments": [compartment]}),
        &[("m.msh", bytes)],
    )
}

/// Rectangles of two triangles, each with nodes of its own.
fn rectangles(all: &[[f64; 4]]) -> Vec<u8> {
    let (mut nodes, mut triangles) = (String::new(), String::new());
    for (k, [w, s, e, n]) in all.iter().enumerate() {
        let [a, b, c, d] = [1, 2, 3, 4].map(|corner| 4 * k + corner);
        nodes += &format!("{a} {w} {s} 0\n{b} {e} {s} 0\n{c} {e} {n} 0\n{d} {w} {n} 0\n");
        triangles += &format!("{a} 2 0 {a} {b} {c}\n{b} 2 0 {a} {c} {d}\n");
    }
    let (count, format) = (all.len(), "$MeshFormat\n2.2 0 8\n$EndMeshFormat");
    format!(
        "{format}\n$Nodes\n{}\n{nodes}$EndNodes\n$Elements\n{}\n{triangles}$EndElements\n",
        4 * count,
        2 * count
    )
    .into()
}

#[test]
fn surfaces_that_touch_are_joined() {
    let level = |second: [f64; 4]| {
        let (mut run, said) = start(
            &rectangles(&[[0.0, 0.0, 1.0, 1.0], second]),
            json!({"name": "u", "initial": "x < 0.5", "diffusion": 100}),
        )?;
        let total = run.totals()[0];
        run.advance_to(1.0).unwrap();
        assert_near(run.totals()[0], total, 1e-9);
        Ok((run.fields()[0].iter().all(|&u| u > 0.1), said))
    };
    for second in [[1.0, 0.0, 2.0, 1.0], [1.0, 0.25, 2.0, 0.75], [1.0, 0.5, 2.0, 1.5]] {
        let (is_level, said) = level(second).unwrap();
        assert!(is_level && said.contains("were joined") && !said.contains("pieces"), "{second:?}: {said}");
    }
    let (is_level, said) = level([1.001, 0.25, 2.0, 0.75]).unwrap();
    assert!(!is_level && said.contains("nearly touch") && said.contains("2 separate pieces"), "{said}");
    refuses(level([0.5, 0.25, 2.0, 0.75]), "14.286% of its area would count twice");
}

/// A template as ASCII and as binary. Between `<` and `>`, a number ends in `i` for an integer, `n` for a count,
/// or `x` for a coordinate.
fn both_forms(version: &str, template: &str) -> [Vec<u8>; 2] {
    let mut binary = format!("$MeshFormat\n{version} 1 8\n\x01\0\0\0\n$EndMeshFormat\n").into_bytes();
    let mut ascii = format!("$MeshFormat\n{version} 0 8\n$EndMeshFormat\n");
    for (k, part) in template.split(['<', '>']).enumerate() {
        ascii += &if k % 2 == 0 { part.into() } else { part.replace(['i', 'n', 'x'], "") };
        binary.extend(part.bytes().filter(|_| k % 2 == 0));
        for (number, kind) in
            part.split_whitespace().filter(|_| k % 2 == 1).map(|word| word.split_at(word.len() - 1))
        {
            match kind {
                "i" => binary.extend(number.parse::<i32>().unwrap().to_le_bytes()),
                "n" => binary.extend(number.parse::<u64>().unwrap().to_le_bytes()),
                _ => binary.extend(number.parse::<f64>().unwrap().to_le_bytes()),
            }
        }
    }
    [ascii.into(), binary]
}

/// A rectangle of 2 by 1 in two partitions. Curve 7 is its south side, and curve 8 its diagonal.
const PARTITIONED: &str = "$PhysicalNames\n2\n1 1 \"south\"\n1 2 \"river\"\n$EndPhysicalNames
$PartitionedEntities\n<2n\n1n\n9i 1i\n0n 2n 0n 0n
7i 1i 1i 1n 1i 0x 0x 0x 2x 0x 0x 1n 1i 0n
8i 1i 2i 2n 1i 2i 0x 0x 0x 2x 1x 0x 1n 2i 0n>\n$EndPartitionedEntities
$Nodes\n<1n 4n 1n 4n\n2i 1i 0i 4n\n1n\n2n\n3n\n4n\n0x 0x 0x\n2x 0x 0x\n2x 1x 0x\n0x 1x 0x>\n$EndNodes
$Elements\n<3n 4n 1n 4n\n1i 7i 1i 1n\n1n 1n 2n\n1i 8i 1i 1n\n2n 1n 3n\n2i 1i 2i 2n\n3n 1n 2n 3n\n4n 1n 3n 4n>\n$EndElements
$Periodic\n<1n\n1i 7i 8i\n0n\n0n>\n$EndPeriodic\n";

#[test]
fn a_partitioned_mesh_keeps_its_curves_in_either_form() {
    for bytes in both_forms("4.1", PARTITIONED) {
        let rules = json!([{"on": "south", "flux": 1}, {"on": "river", "flux": 10}]);
        let (mut run, said) =
            start(&bytes, json!({"name": "u", "initial": 1, "diffusion": 1, "boundary": rules})).unwrap();
        run.advance_to(1.0).unwrap();
        assert_near(run.totals()[0], 2.0 + 2.0 + 10.0 * 5_f64.sqrt(), 1e-9);
        says(&said, "`$Periodic` links are not used");
        says(&said, "`river` is inside the mesh");
    }
}

#[test]
fn the_old_binary_format_is_read_or_refused_as_cut_short() {
    let template = "$Nodes\n3\n<1i 0x 0x 0x 2i 3x 0x 0x 3i 0x 1x 0x>\n$EndNodes\n$Elements\n1\n<2i 1i 2i 1i 0i 1i 1i 2i 3i>\n$EndElements\n";
    let [_, bytes] = both_forms("2.2", template);
    assert_near(start(&bytes, json!({"name": "u", "initial": 1})).unwrap().0.totals()[0], 1.5, 1e-12);
    refuses(start(&bytes[..bytes.len() - 20], json!({"name": "u"})), "cut short");
}
