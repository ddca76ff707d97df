//! `epifield run` and `epifield presets`, as a user calls them.

use std::fs;
use std::path::Path;
use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const GATE: &str = "tests/cases/signorini-gate.json";

/// The exit status, standard output and standard error.
fn epifield(arguments: &str, out: Option<&Path>) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_epifield"));
    command
        .current_dir(ROOT)
        .args(arguments.split(' '))
        .args(out.iter().flat_map(|out| [Path::new("--out"), out]));
    let output = command.output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn table(path: &Path) -> (String, Vec<Vec<f64>>) {
    let text = fs::read_to_string(path).unwrap();
    let rows = text.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect());
    (text.lines().next().unwrap().into(), rows.collect())
}

#[test]
fn run_writes_totals_fields_and_pictures() {
    let out = tempfile::tempdir().unwrap();
    let (status, printed, messages) =
        epifield(&format!("run {GATE} --every 7 --png --frames npy,png"), Some(out.path()));
    assert_eq!((status, printed.as_str(), messages.as_str()), (0, "", ""));
    let ((names, totals), (columns, nodes)) =
        (table(&out.path().join("totals.csv")), table(&out.path().join("final.csv")));
    assert_eq!((names.as_str(), columns.as_str(), nodes.len()), ("t,S,I,R,exited", "x,y,S,I,R", 65 * 65));
    assert_eq!(totals.iter().map(|row| row[0]).collect::<Vec<_>>(), [0.0, 7.0, 14.0, 20.0]);
    assert!((totals[3][3] - 5.582191).abs() < 0.002 && nodes[1][..2] == [1.0 / 64.0, 0.0]);

    let array = fs::read(out.path().join("I-0003.npy")).unwrap();
    assert!(String::from_utf8_lossy(&array[..128]).contains("'shape': (65, 65, )"));
    assert!(
        array[128..]
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f64::from_le_bytes(bytes))
            .eq(nodes.iter().map(|row| row[3]))
    );

    let mut reader =
        png::Decoder::new(std::io::Cursor::new(fs::read(out.path().join("I-0000.png")).unwrap()))
            .read_info()
            .unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let side = reader.next_frame(&mut pixels).unwrap().width as usize;
    let darkest = (0..side * side).min_by_key(|pixel| pixels[4 * pixel + 1]).unwrap();
    // The outbreak starts at (0.6, 0.7).
    assert!((darkest % side).abs_diff(side * 6 / 10) < 20 && (darkest / side).abs_diff(side * 3 / 10) < 20);
    assert!(out.path().join("R.png").is_file());
}

#[test]
fn presets_are_listed_printed_and_run() {
    let (list, out) = (epifield("presets", None).1, tempfile::tempdir().unwrap());
    assert!(
        ["signorini-sir", "signorini-paper", "signorini-frequency"].iter().all(|name| list.contains(name))
    );
    assert!(epifield("presets signorini-paper", None).1.contains("\"split-euler\""));
    assert_eq!(epifield("run signorini-paper --until 2 --set g=100", Some(out.path())).0, 0);
    assert_eq!(table(&out.path().join("totals.csv")).1.last().unwrap()[4], 0.0);
}

#[test]
fn the_shipped_schema_is_current() {
    let shipped = fs::read_to_string(Path::new(ROOT).join("scenario.schema.json")).unwrap();
    assert!(epifield("schema", None).1 == shipped.replace("\r\n", "\n"), "run `make schema`");
}

#[test]
fn bash_completes_an_option() {
    let script = epifield("completions bash", None).1;
    let ask =
        "COMP_WORDS=(epifield sweep --va); COMP_CWORD=2; _epifield epifield --va sweep; echo $COMPREPLY";
    let output = Command::new("bash").args(["-c", &format!("{script}\n{ask}")]).output().unwrap();
    assert_eq!(output.stdout, b"--vary\n");
}

#[test]
fn the_solver_reports_on_its_iterations() {
    let out = tempfile::tempdir().unwrap();
    assert!(
        epifield("run tests/cases/signorini-uzawa.json", Some(out.path()))
            .2
            .contains("3.7 iterations a step, and its largest overshoot")
    );
    assert!(epifield("run semilinear-test", Some(out.path())).2.contains("6.3 passes a step"));
    assert!(
        epifield("run signorini-paper --until 0.1 --set beta=15", Some(out.path()))
            .2
            .contains("warning: S fell below 0 at t =")
    );
}

#[test]
fn bad_input_is_status_2_and_a_failed_run_is_1_and_neither_touches_earlier_results() {
    let out = tempfile::tempdir().unwrap();
    epifield("run semilinear-test", Some(out.path()));
    let good = fs::read(out.path().join("totals.csv")).unwrap();
    for (arguments, expected, message) in [
        ("run signorini-sri", 2, "did you mean `signorini-sir`?"),
        ("run missing.json", 2, "can't read missing.json"),
        ("run signorini-sir --set bta=1", 2, "did you mean `beta`?"),
        ("run signorini-sir --set qI=-1", 2, "the diffusion of I is negative"),
        ("run signorini-sir --set beta", 2, "NAME=VALUE"),
        ("run signorini-sir --every 0", 2, "above 0"),
        ("run signorini-paper --set beta=900", 1, "grows without bound"),
    ] {
        let (status, _, messages) = epifield(arguments, Some(out.path()));
        assert!(status == expected && messages.contains(message), "{arguments}: {status}, {messages}");
    }
    assert_eq!(
        (fs::read(out.path().join("totals.csv")).unwrap(), fs::read_dir(out.path()).unwrap().count()),
        (good, 3)
    );
}

#[test]
fn a_checkpoint_resumes_to_the_same_files() {
    let [whole, first, rest] = [0, 1, 2].map(|_| tempfile::tempdir().unwrap());
    epifield(&format!("run {GATE}"), Some(whole.path()));
    epifield(&format!("run {GATE} --until 4.321 --checkpoint"), Some(first.path()));
    assert_eq!(
        epifield(&format!("run {}", first.path().join("checkpoint.json").display()), Some(rest.path())).0,
        0
    );
    assert_eq!(table(&rest.path().join("final.csv")), table(&whole.path().join("final.csv")));
}

/// These files stay as they are: every later release must open them, and get these totals.
#[test]
fn samples_of_version_1_still_open() {
    let (out, samples) = (tempfile::tempdir().unwrap(), Path::new(ROOT).join("tests/samples"));
    let totals = |file: &Path| {
        assert_eq!(epifield(&format!("run {}", file.display()), Some(out.path())).0, 0, "{file:?}");
        table(&out.path().join("totals.csv")).1
    };
    // The frozen totals come from a start that was sampled at the nodes, and so held 0.225 infected for 0.21.
    // A jump midway between two nodes gives those values still.
    let (saved, sampled) = (samples.join("scenario-1.json"), out.path().join("sampled.json"));
    std::fs::write(&sampled, std::fs::read_to_string(&saved).unwrap().replace("x < 0.7", "x < 0.75"))
        .unwrap();
    assert!((totals(&saved)[0][2] - 0.21).abs() < 1e-6);
    let wanted = table(&samples.join("totals-1.csv")).1;
    for file in [sampled, samples.join("checkpoint-1.json")] {
        let got = totals(&file);
        assert!(
            got.last().unwrap().iter().zip(wanted.last().unwrap()).all(|(a, b)| (a - b).abs() < 0.005),
            "{file:?}"
        );
    }
}
