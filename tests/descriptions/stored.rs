//! Cases and results carry their description.

use crate::relatives::with_relative;
use crate::support::{has, text};

#[test]
fn a_case_replays_without_the_description_and_under_a_setting() {
    let folder = with_relative("fd96");
    let failure = folder.verify("fd96.toml --rtl fd96.sv --set carry.length=1").failed();
    folder.remove("fd96.toml");
    let replay = format!("replay '{}' --rtl fd96.sv --json", text(&failure["case"]));
    assert_eq!(folder.run(&replay).failed()["step"], failure["step"]);
    folder.run(&format!("{replay} --set carry.length=2")).passed();
}

#[test]
fn shards_merge_without_the_description_but_only_if_it_is_the_same() {
    let folder = with_relative("fd96");
    let shard =
        |options: &str| folder.verify(&format!("fd96.toml --rtl fd96.sv {options}")).passed();
    shard("--shard 1/2 --out one");
    shard("--shard 2/2 --out two");
    shard("--shard 2/2 --out other --set limits.start-width=1clock");
    folder.remove("fd96.toml");
    let merged = folder.run("merge one two --json").passed();
    has(text(&merged["description"]["text"]), &["outputs = 96"]);
    folder.run("merge one other").refused(&["description"]);
}
