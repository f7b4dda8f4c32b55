//! A module imports only from the layers below it, as docs/architecture.md lists them.

use std::fs;
use std::path::{Path, PathBuf};

fn layers() -> Vec<Vec<String>> {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Module |")).skip(2);
    let names = |row: &str| {
        row.split('|').nth(1).unwrap().split(',').map(|name| name.trim().replace('`', "")).collect()
    };
    rows.take_while(|row| row.starts_with('|')).map(names).collect()
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => vec![path.into()],
        Err(_) => vec![],
    }
}

#[test]
fn modules_import_only_from_lower_layers() {
    let layers = layers();
    let layer =
        |module: &str| layers.iter().position(|names| names.iter().any(|name| name == module));
    let mut imports = 0;
    let crates = fs::read_dir("crates").unwrap().map(|entry| entry.unwrap().path());
    let crates = crates.filter(|path| !path.ends_with("bench")).chain([".".into()]);
    for file in crates.flat_map(|path| rust_files(&path.join("src"))) {
        let top = file.iter().skip_while(|&part| part != "src").nth(1).unwrap();
        let module = Path::new(top).file_stem().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&module) {
            continue;
        }
        let own = layer(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
        for path in fs::read_to_string(&file).unwrap().split("crate::").skip(1) {
            let names = path
                .strip_prefix('{')
                .map_or(path.split(|letter: char| !letter.is_alphanumeric()).next(), |group| {
                    group.split('}').next()
                });
            for name in
                names.unwrap().split(',').map(|name| name.trim().split("::").next().unwrap())
            {
                let theirs = layer(name)
                    .unwrap_or_else(|| panic!("{file:?} imports `{name}`, not a module"));
                assert!(theirs < own || name == module || theirs == 0, "{file:?} imports `{name}`");
                imports += 1;
            }
        }
    }
    assert!(imports > 100, "only {imports} imports were seen");
}
