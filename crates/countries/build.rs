//! Lists the files of `data` for `src/lib.rs`.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=data");
    let mut names = vec![];
    for entry in fs::read_dir("data")? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    let entry =
        |name| format!(r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/data/{name}"))),"#);
    let list: String = names.iter().map(entry).collect();
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("files.rs"), format!("&[{list}]"))
}
