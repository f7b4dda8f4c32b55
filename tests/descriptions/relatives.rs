//! RTL that was written from the page on descriptions, by someone who had not seen the model.

use std::path::Path;

use lcdcosim::{Design, Legality, Lockstep, Rtl, Scope, Spec, strategy};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::support::{Folder, project_file};

const RELATIVES: [&str; 3] = ["sd480", "fd96", "td72"];

/// Each value of each key that changes what a chip does on the same pins.
const SETTINGS: &str = "first_port=low first_port=high clock.edge=rising clock.edge=falling \
    start.active=high start.active=low start.delay=0 start.delay=1 start.delay=2 start.delay=3 \
    start.rearm=end start.rearm=load start.first=power-on start.first=load \
    start.busy=ignored start.busy=restarts carry.length=1 carry.length=2 carry.length=until-load \
    carry.edge=active carry.edge=opposite direction.forward=high direction.forward=low \
    direction.reverses=groups direction.reverses=channels \
    load.copy=rise load.copy=fall load.copy=high load.copy=clocked load.copy=clocked-high \
    load.show=copy load.show=fall load.clears=no load.clears=edge load.clears=level \
    polarity.odd_upper=high polarity.odd_upper=low \
    polarity.sampled=load polarity.sampled=show polarity.sampled=live";

/// The same for the keys that name a pin of one chip.
fn own_settings(name: &str) -> &'static str {
    match name {
        "sd480" => "off.clk1=low off.clk1=false off.test=high-clocked invert.datpol1=[0,1]",
        "fd96" => "off.oe_n=low off.oe_n=high-clocked off.stb=high direction.reversed=true",
        _ => "off.blank=high off.blank=low-clocked invert.invb=[1] modes=[{when={sel60=1},skip=2}]",
    }
}

pub fn with_relative(name: &str) -> Folder {
    let folder = Folder::new();
    for file in [format!("{name}.toml"), format!("{name}.sv")] {
        folder.write(&file, project_file(&format!("tests/descriptions/relatives/{file}")));
    }
    folder
}

#[test]
fn each_passes_with_every_bin_hit_and_in_a_row() {
    for name in RELATIVES {
        let (folder, design) = (with_relative(name), format!("{name}.toml --rtl {name}.sv"));
        // The tutorial's test makes this run of sd480.
        if name != "sd480" {
            folder.run(&format!("verify {design} --seed 1 --min-coverage 100 --json")).passed();
        }
        folder.verify(&format!("{design} --cascade 3")).passed();
    }
}

fn passes(design: &Design) -> bool {
    let cases = strategy(design.chip(), Scope::new(Legality::All));
    let (mut runner, mut lockstep) =
        (TestRunner::deterministic(), Lockstep::new(design, 1).unwrap());
    (0..100).all(|seed| lockstep.run(&cases.new_tree(&mut runner).unwrap().current(), seed).is_ok())
}

#[test]
fn each_fails_when_any_one_key_is_changed() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/descriptions/relatives");
    let mut unnoticed = Vec::new();
    for name in RELATIVES {
        let chip = Spec::read(folder.join(format!("{name}.toml"))).unwrap();
        let mut rtl = Rtl::default();
        rtl.files.push(folder.join(format!("{name}.sv")));
        let design = Design::build(chip, &rtl).unwrap();
        assert!(passes(&design), "{name} fails its own description");

        let settings = SETTINGS.split_whitespace().chain(own_settings(name).split(' '));
        // The rest are the chip's own values, or have no meaning for it.
        let changed =
            settings.filter_map(|it| Some((it, chip.with(&[it]).ok().filter(|&it| it != chip)?)));
        let changed = Vec::from_iter(changed);
        assert!(changed.len() >= 18, "only {} keys of {name} can be changed", changed.len());
        for (setting, other) in changed {
            if passes(&design.modelled_as(other).expect(setting)) {
                unnoticed.push(format!("{name} {setting}"));
            }
        }
    }
    // No pin can show this one: the load's level stops the transfer, so a latch that is open holds still.
    assert_eq!(unnoticed, ["sd480 load.copy=high"]);
}

#[test]
fn another_size_is_refused_at_the_ports() {
    let folder = with_relative("fd96");
    for setting in ["outputs=100", "bits=9", "ports=3"] {
        folder
            .verify(&format!("fd96.toml --rtl fd96.sv --set {setting}"))
            .refused(&["has a width of"]);
    }
}
