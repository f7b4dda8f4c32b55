//! Reading descriptions: what a good file means, and what a bad one is told.

use lcdcosim::{CHIPS, Spec, find_chip};

const SD480: &str = "format = 1\nname = \"sd480\"\nextends = \"ks0678\"\noutputs = 480\nbits = 8\n";
const PLAIN: &str = "format = 1\nname = \"plain\"\noutputs = 12\nbits = 4\nports = 3\noutput = \"ladder\"\n\
    clock.pin = \"clk\"\nstart.pins = [\"stv\"]\nload.pin = \"ld\"\nload.copy = \"rise\"\n";

fn read(files: &[(&str, &[u8])]) -> Result<&'static Spec, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let prefix = format!("{}/", folder.path().display());
    Spec::read(folder.path().join(files[0].0))
        .map_err(|error| error.to_string().replace(&prefix, ""))
}

fn inputs(chip: &Spec) -> Vec<&str> {
    chip.inputs.iter().map(|input| input.name).collect()
}

#[test]
fn a_child_changes_keys_and_removes_tables_and_says_what_differs() {
    let text = format!(
        "{SD480}invert = false\n[load]\nclears = \"level\"\n[off]\nclk1 = \"high\"\ntest = false\n"
    );
    let chip = Spec::parse(&text).unwrap();
    assert_eq!(inputs(chip), ["d", "por_n", "clk2", "clk1", "shl", "dio1_i", "dio2_i", "pol"]);
    assert_eq!((chip.channels, chip.input("d").unwrap().width), (480, 48));
    let differences = chip.differences();
    for line in [
        "outputs = 480",
        "load.clears = \"level\"",
        "off.clk1 = \"high\"",
        "off.test = false",
        "invert = false",
        "ladder = false",
    ] {
        assert!(differences.iter().any(|known| known == line), "{line} is not in {differences:?}");
    }
    assert!(chip.description().unwrap().notes[0].contains("ladder and references are dropped"));
}

#[test]
fn what_only_follows_from_a_change_is_no_difference() {
    let differences = |chip, settings: &[&str]| {
        lcdcosim::find_chip(chip).unwrap().with(settings).unwrap().differences()
    };
    assert_eq!(differences("ks0678", &["outputs=480"]), ["outputs = 480"]);
    let modes = "modes=[{ when = { half = 1 }, skip = 2 }]";
    assert_eq!(differences("ks0678", &[modes]).len(), 1);
    assert_eq!(differences("ks0678", &[modes, "skipped=unknown"])[0], "skipped = \"unknown\"");
}

#[test]
fn a_parent_is_found_from_its_childs_folder_and_a_rule_keeps_the_fields_that_are_not_given() {
    let child =
        b"format = 1\nextends = '../base/a.toml'\n[limits]\nload-width = { level = 'warning' }";
    let parent = b"format = 1\nname = 'a'\nextends = 'T6L79'\nlimits.load-width = '5 clocks'";
    let chip = read(&[("mine/b.toml", child), ("base/a.toml", parent)]).unwrap();
    let rule = chip.rules().find(|rule| rule.name == "load-width").unwrap();
    assert_eq!(
        (rule.asks, rule.severity),
        ("load high for at least 5 clocks", lcdcosim::Severity::Warning)
    );
}

#[test]
fn a_file_saved_on_windows_reads_like_a_clean_one() {
    let crlf = format!("\u{feff}# caf\u{e9}\n{SD480}").replace('\n', "\r\n");
    let utf16: Vec<u8> = crlf.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = [b"# caf\xe9\r\n", SD480.as_bytes(), b"\x1a"].concat();
    for bytes in [crlf.as_bytes(), &utf16, &legacy] {
        assert!(read(&[("a.toml", bytes)]).unwrap() == Spec::parse(SD480).unwrap());
    }
}

#[test]
fn both_written_forms_read_back_as_the_same_chip() {
    let odd = format!(
        "{PLAIN}limits.start-while-busy = false\n[[ignore]]\nport = 'out_en'\nwhile = {{ ld = 1 }}\nwhy = 'see #4, \"a//b\" \\\\'"
    );
    let described = [SD480, PLAIN, &odd].map(|text| Spec::parse(text).unwrap());
    for chip in CHIPS[..4].iter().chain(&described).copied().chain(lcdcosim::families()) {
        let description = chip.description().unwrap();
        assert!(!description.text().contains('#') && !description.text().contains("//"));
        for text in [description.text(), description.commented()] {
            assert!(Spec::parse(&text).unwrap() == chip, "{text}");
        }
    }
    assert!(described[2].rules().all(|rule| rule.name != "start-while-busy"));
}

#[test]
fn every_choice_of_a_bundled_ruling_can_be_set_and_keeps_the_pins() {
    for &chip in &CHIPS[..4] {
        for ruling in &chip.description().unwrap().rulings {
            let changed: Vec<_> =
                ruling.choices.iter().map(|choice| chip.with(&[choice]).unwrap()).collect();
            assert!(
                changed.iter().all(|changed| inputs(changed) == inputs(chip)),
                "{}",
                ruling.about
            );
            assert!(changed.iter().any(|changed| !changed.is_bundled()), "{}", ruling.about);
        }
    }
}

#[test]
fn a_bad_key_is_named_with_its_file_its_line_and_the_fix() {
    // Each text follows the five lines of SD480.
    let table = [
        (
            "[load]\nclaers = 'level'",
            "7: `load.claers`: there is no such key; did you mean `load.clears`?",
        ),
        (
            "[lod]\nclears = 'level'",
            "7: `lod.clears`: there is no such key; did you mean `load.clears`?",
        ),
        (
            "[load]\nports = 3",
            "7: `load.ports`: there is no such key; put `ports` above the first [table]",
        ),
        (
            "load.clears = 'levle'",
            "6: `load.clears`: there is no value `levle`; did you mean `level`?",
        ),
        ("load.clears = level", "6: `load.clears = level` is not TOML"),
        ("load = 'ld'", "6: `load`: this is a table; write [load]"),
        ("ports = 8", "6: `ports`: 8 ports of 8 bits make a bus of 64 bits, and the limit is 48"),
        ("ports = 25", "6: `ports`: give a whole number from 1 to 24, not 25"),
        ("ports = 3", "6: `ports`: the inherited `invert.datpol2` names ports that are not there"),
        ("start.delay = 4", "6: `start.delay`: give a whole number from 0 to 3"),
        ("carry.pin = 'sto'", "6: `carry.pin`: two start pins are the carry's pins too"),
        (
            "direction.reversed = true",
            "6: `direction.reversed`: a chip with `direction.pin` cannot",
        ),
        ("direction = false", "6: `direction`: two start pins need a `direction.pin`"),
        ("output = 'ladder'", "6: `output`: one ladder has no polarity; write `polarity = false`"),
        (
            "transfer = 'shift'\nstart.delay = 2",
            "7: `start.delay`: a shift register has no `start`",
        ),
        (
            "output = 'ternary'\npolarity = false",
            "6: `output`: this kind of output needs `bits = 2`",
        ),
        ("panel = { banks = 2, height = 9 }", "two banks need an even `panel.height`"),
        ("rows = { address = ['a'], start = 'sp' }", "rows are addressed or shifted, not both"),
        ("rows.offset = 'any'", "6: `rows.offset`: give a whole number from 0 to 63"),
        ("aliases.clk3 = ['CK']", "6: `aliases.clk3`: there is no pin `clk3`"),
        (
            "clock.pin = 'clk1'",
            "6: `clock.pin`: `load.pin` and `clock.pin` both name the pin `clk1`",
        ),
        ("clock.pin = 'a; rm -rf'", "6: `clock.pin`: `a; rm -rf` is not a safe identifier"),
        ("clock.pin = 'wire'", "6: `clock.pin`: `wire` is a reserved word"),
        ("off.'a b' = 'high'", "6: `a b` is not a safe name"),
        ("off.oe = 'low'", "`off.oe`: the bus and the other inputs may have 58 bits together"),
        ("limits.load-widht = '3 clocks'", "did you mean `load-width`?"),
        ("limits.load-width = 3", "6: `limits.load-width.least`: give a time such as \"22ns\""),
        ("limits.clock-period = '3 clocks'", "give this as a time"),
        ("limits.start-while-busy = '3 clocks'", "this rule has no amount"),
        (
            "[[ignore]]\nport = 'dac_cod'\nwhy = 'x'",
            "6: `ignore`: there is no output `dac_cod`; did you mean `dac_code`?",
        ),
        ("[[ignore]]\nport = 'dac_code'", "6: `ignore`: `why` is missing"),
    ];
    for (text, complaint) in table {
        let error = read(&[("my.toml", format!("{SD480}{text}").as_bytes())]).unwrap_err();
        assert!(error.starts_with("my.toml:") && error.contains(complaint), "{text}\n{error}");
    }
}

#[test]
fn a_bad_file_is_named_with_the_fix() {
    let with = |from: &str, to: &str| PLAIN.replace(from, to);
    let table = [
        (with("format = 1\n", ""), "my.toml:1: `format`: this is missing"),
        (
            with("format = 1", "format = 2\nnovelty = 1"),
            "my.toml:1: `format`: this release reads format 1",
        ),
        (with("\"plain\"", "\"../x\""), "my.toml:2: `name`: `../x` is not a safe identifier"),
        (
            with("outputs = 12", "outputs = 8196"),
            "my.toml:3: `outputs`: give a whole number from 1 to 8192",
        ),
        (with("outputs = 12", "outputs = 13"), "make `outputs` a multiple of `ports`"),
        (with("outputs", "outptus"), "did you mean `outputs`?"),
        (with("load.copy = \"rise\"\n", ""), "`load.copy` is missing; give it under [load]"),
        (
            with("\"ladder\"", "\"two-ladders\""),
            "my.toml:6: `output`: two ladders need a `polarity.pin`",
        ),
        (
            format!("{PLAIN}[[modes]]\nwhen = {{ m = 0 }}\nskip = 1"),
            "my.toml:11: `modes`: 1 of 4 groups cannot lie in the middle",
        ),
        (
            "format = 1\nextends = 'tp6410'".into(),
            "my.toml:2: `extends`: the TP6410's model is hand-written",
        ),
        ("format = 1\nextends = 'ks0687'".into(), "did you mean `ks0678`?"),
        ("format = 1\nextends = 'lost.toml'".into(), "my.toml:2: `extends`: cannot read lost.toml"),
        ("format = 1\nextends = 'my.toml'".into(), "my.toml:2: `extends`: this makes a loop"),
        ("format = 1\nextends = 'other.toml'".into(), "other.toml:2: `extends`: this makes a loop"),
        (format!("{PLAIN}#{}", "x".repeat(1 << 20)), "over the limit of 1 MiB"),
    ];
    for (text, complaint) in table {
        let error = read(&[
            ("my.toml", text.as_bytes()),
            ("other.toml", b"format = 1\nextends = './my.toml'"),
        ])
        .unwrap_err();
        assert!(error.contains(complaint), "{text:.300}\n{error}");
    }
}

#[test]
fn a_bad_setting_is_named() {
    let error = |chip, setting| find_chip(chip).unwrap().with(&[setting]).unwrap_err().to_string();
    assert_eq!(
        error("ks0678", "load.clear=level"),
        "--set load.clear=level: `load.clear`: there is no such key; did you mean `load.clears`?"
    );
    assert!(error("ks0678", "level").contains("write KEY=VALUE"));
    assert!(error("tp6410", "bits=4").contains("hand-written"));
}

/// Any change to a sound file gives a chip or an error, and a chip's model can be made and stepped.
#[test]
fn no_damage_to_a_description_causes_a_panic() {
    let values = [
        "0",
        "1",
        "2",
        "-1",
        "64",
        "1e400",
        "nan",
        "\"\"",
        "\"é\"",
        "\"d\"",
        "\"low\"",
        "[]",
        "[0]",
        "[[]]",
        "{}",
        "{ a = 1 }",
        "true",
        "false",
    ];
    let mut accepted = 0;
    for &chip in &CHIPS[..4] {
        let text = chip.description().unwrap().text();
        for key in text.lines().map(|line| line.split(" = ").next().unwrap()) {
            for value in values {
                let Ok(changed) = chip.with(&[format!("{key}={value}")]) else { continue };
                let mut model = changed.model();
                for levels in [u64::MAX, 0x5555_5555_5555_5555, u64::MAX] {
                    model.apply(lcdcosim::Levels(levels), None);
                }
                assert!((0..changed.outputs.len()).all(|port| model.output_at(port).is_some()));
                accepted += 1;
            }
        }
    }
    assert!(accepted > 100);
}
