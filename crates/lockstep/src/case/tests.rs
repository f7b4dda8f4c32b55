//! Tests of the case files of described chips.

use super::*;
use lcdcosim_core::chip::find_bundled;
use lcdcosim_stimulus::random_description;

fn parse(text: &str) -> Result<FoldedCase> {
    FoldedCase::parse(text, Path::new("a.case"))
}

#[test]
fn a_case_of_a_described_chip_opens_without_its_description_file() {
    for chip in (0..12).map(random_description) {
        let cases = FoldedCase::directed(chip);
        assert!(cases.len() >= 5, "{}", chip.name);
        for (name, case) in cases {
            let text = case.to_string();
            assert!(text.starts_with("lcdcosim-case 3\ndescription\n"), "{text}");
            let read = parse(&text).unwrap();
            assert_eq!(Case::from(read), Case::from(case), "{} {name}", chip.name);
        }
    }
}

#[test]
fn a_case_cannot_name_a_file_to_open() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../core/chips/ks0678.toml");
    assert!(Spec::read(file).is_ok());
    assert!(parse(&format!("lcdcosim-case 3\nchip {file}\nend")).is_err());
    let extending = |parent: &str| {
        parse(&format!(
            "lcdcosim-case 3\ndescription\nformat = 1\nname = 'x'\nextends = '{parent}'\nend\nend"
        ))
    };
    assert!(extending("ks0678").is_ok());
    assert!(extending(file).is_err());
}

#[test]
fn a_description_needs_its_version_and_its_end() {
    let error = |text| parse(text).unwrap_err().to_string();
    assert!(error("lcdcosim-case 2\ndescription\nend\nend").contains("needs version 3"));
    assert!(error("lcdcosim-case 3\ndescription\nformat = 1").contains("cut short"));
}

#[test]
fn a_case_moves_only_to_a_chip_on_which_it_has_a_defined_result() {
    let chip = find_bundled("t6l79").unwrap();
    let case = parse(
        "lcdcosim-case 1\nchip t6l79\nstep por_n=0\nstep por_n=1\nclock dio_i=1\nclock x64 dio_i=0\nstep ud=0\nend",
    )
    .unwrap();
    let moved = |setting| case.for_chip(chip.with(&[setting]).unwrap());
    assert!(!moved("load.clears=level").unwrap().chip.is_bundled());
    assert!(moved("outputs=480").unwrap_err().to_string().contains("sizes"));
    assert!(moved("start.delay=2").unwrap_err().to_string().contains("during a transfer"));
}
