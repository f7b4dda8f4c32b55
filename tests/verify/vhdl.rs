//! VHDL in GHDL's simulator, under the VHDL bench, and as a translation that GHDL must agree with.
//!
//! Most translations run under Icarus, which needs no C++ build.

use crate::support::{Folder, Run, edited, has, project_file, text};

const GHDL: &str = "--rtl driver.vhd --simulator ghdl";
const TRANSLATED: &str = "--rtl driver.vhd --simulator icarus";
const SHELL: &str = "jbt6l77 --rtl jbt6l77_types.vhd --rtl driver.vhd --top shell --map jbt6l77_types.map \
                     -G BITS=18 -G FLIP=00 -G KIND=tft -G LOADED=driving";
/// `resize` keeps the sign, and so loses the top bit of `d`.
const LOSES_A_BIT: &str = "std_logic_vector(resize(signed('0' & d), 18))";

/// With `line.case`, and a `driver.vhd` that has `logic` between `d` and `word`.
fn folder(logic: &str) -> Folder {
    let folder = Folder::styled(&["jbt6l77_types.vhd", "jbt6l77_types.map"]);
    folder.write("line.case", project_file("seeds/jbt6l77/both-directions.case"));
    let plain = project_file("tests/verify/styles/jbt6l77_plain.vhd");
    folder.write("driver.vhd", edited(&plain, "  word <= d;", logic));
    folder
}

fn edit(folder: &Folder, from: &str, to: &str) {
    folder.write("driver.vhd", edited(&folder.read("driver.vhd"), from, to));
}

fn directed(folder: &Folder, design: &str) -> Run {
    folder.run(&format!("verify {design} --cases 0 --jobs 1 --json"))
}

fn replay(folder: &Folder, options: &str) -> Run {
    folder.run(&format!("replay line.case {options} --json"))
}

/// Logic that synthesis takes for `word <= seen`, and a simulator for `word <= unseen` if `condition`.
fn two_faced(seen: &str, condition: &str, unseen: &str) -> String {
    format!(
        "process (d) begin word <= {seen};\n-- pragma translate_off\n\
         if {condition} then word <= {unseen}; end if;\n-- pragma translate_on\nend process;"
    )
}

#[test]
fn ghdl_runs_a_latch_with_a_delay_and_the_translation_refuses_it() {
    let folder = folder("word <= d after 2 ns when cph = '0';");
    let result = folder.verify(&format!("jbt6l77 {GHDL} --cascade 2")).passed();
    assert_eq!((&result["simulator"], result.get("translation")), (&"ghdl".into(), None));
    for command in ["verify", "prove", "mutate"] {
        let run = folder.run(&format!("{command} jbt6l77 --rtl driver.vhd"));
        run.refused(&["driver.vhd:19:", "latch", "`word`", "--simulator ghdl"]);
    }
}

#[test]
fn a_u_on_an_output_fails_and_is_shrunk_and_replayed() {
    let folder = folder("word <= d;");
    edit(&folder, "out_en <= load;", "out_en <= '0' when load = '0' else 'U';");
    let failure = directed(&folder, &format!("jbt6l77 {GHDL}")).failed();
    assert_eq!((text(&failure["port"]), text(&failure["actual"])), ("out_en", "U"));
    assert!(failure["steps"].as_u64() < Some(10), "{failure}");
    let replayed = Run::of(folder.tool("sh", "-c").arg(text(&failure["replay"])));
    assert_eq!(replayed.status, Some(1));
    has(&replayed.stdout, &["out_en differs", "expected 1, actual U"]);
}

#[test]
fn assertions_and_range_checks_stop_the_design() {
    for (logic, words) in [
        ("assert left /= 7 report \"seven\";", ["assertion", "driver.vhd:22", "seven"]),
        ("assert left /= 7 severity failure;", ["assertion", "driver.vhd:22", "failure"]),
        (
            "process (left) variable n : natural; begin n := 70 - left; end process;",
            ["bound check", "driver.vhd:22", "stopped"],
        ),
    ] {
        let failure = replay(&folder(&format!("word <= d; {logic}")), GHDL).failed();
        assert_eq!(failure["kind"], "stop");
        has(text(&failure["message"]), &words);
    }
    // Every signal is U before the reset, and a warning is no error.
    let harmless = "word <= d; assert load_before /= 'U'; assert left /= 7 severity warning;";
    replay(&folder(harmless), GHDL).passed();
}

#[test]
fn what_ghdl_cannot_run_is_refused() {
    replay(&folder("word <= lost;"), GHDL).refused(&["GHDL", "driver.vhd:22:", "lost"]);
    let matching = "process (d) begin case? d(0) is when '-' => word <= d; when others => end case?; end process;";
    replay(&folder(matching), GHDL).refused(&["driver.vhd:22", "std_match"]);
    let folder = folder("word <= d;");
    replay(&folder, &format!("{GHDL} -G DEPTH=3")).refused(&["depth"]);
    replay(&folder, "--simulator ghdl").refused(&["VHDL", "--simulator icarus"]);
    folder.write("inner.map", "dac_code = line");
    replay(&folder, &format!("{GHDL} --map inner.map")).refused(&["`dac_code` inside the design"]);
    folder.write("inner.map", "latch_q = lien");
    replay(&folder, &format!("{GHDL} --map inner.map")).refused(&["inner.map:1", "lien"]);
    folder.run("cover jbt6l77 --rtl driver.vhd").refused(&["`cover` takes no VHDL"]);
}

#[test]
fn one_map_fits_ports_of_any_type_in_both_simulators() {
    let folder = folder("word <= d;");
    let result = directed(&folder, &format!("{SHELL} --simulator ghdl")).passed();
    assert_eq!(result["unseen"], serde_json::json!(["latch_q"]));
    has(&folder.read("out/report.html"), &["GHDL cannot see inside the design: latch_q"]);
    let result = directed(&folder, &format!("{SHELL} --simulator icarus")).passed();
    assert_eq!(result["translation"]["unchecked_ports"], serde_json::json!(["latch_q"]));

    let shell = SHELL.trim_start_matches("jbt6l77 ");
    let flipped = edited(shell, "FLIP=00", "FLIP=01") + " --simulator ghdl";
    assert_eq!(replay(&folder, &flipped).failed()["port"], "dac_code");
    let injected = edited(shell, "FLIP=00", "FLIP=00 -G 'BITS=18) port map ('");
    assert_eq!(replay(&folder, &(injected + " --simulator ghdl")).status, Some(2));
    edit(&folder, "dio_oe <= not ud;", "dio_oe <= '1';");
    assert_eq!(replay(&folder, &format!("{shell} --simulator ghdl")).failed()["port"], "dio_oe");
}

#[test]
fn real_ports_are_voltages() {
    let folder = folder("word <= d;");
    let gamma = folder.run("gamma jbt6l77 --csv").stdout;
    let ladder: Vec<_> = gamma.lines().skip(1).map(|row| row.split_once(',').unwrap().1).collect();
    let analog = format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
         entity analog is
           port (por_n, cph, load, ud, dio_i, doi_i, testb : in std_logic; d : in std_logic_vector(17 downto 0);
                 dio_o, dio_oe, doi_o, doi_oe, out_en : out std_logic;
                 V0 : in real; Y : out real_vector(1 to 240));
         end;
         architecture a of analog is
           constant ladder : real_vector(0 to 63) := ({});
           signal codes : std_logic_vector(1439 downto 0);
         begin
           core : entity work.jbt6l77
             port map (por_n, cph, load, ud, dio_i, doi_i, testb, d, dio_o, dio_oe, doi_o, doi_oe, codes, out_en);
           channels : for c in Y'range generate
             Y(c) <= ladder(to_integer(unsigned(codes(6 * c - 1 downto 6 * c - 6)))) + V0 - 4.9;
           end generate;
         end;",
        ladder.join(", ")
    );
    folder.write("analog.vhd", analog);
    folder.write("analog.map", "volts = Y");
    let design = format!("{GHDL} --rtl analog.vhd --top analog --map analog.map");
    replay(&folder, &format!("{design} --ref V0=4.9")).passed();
    let failure = replay(&folder, &format!("{design} --ref V0=4.8")).failed();
    // The design lowers every code by the whole 0.1 V, and so code 6 from 2.989415 V.
    assert_eq!((&failure["port"], &failure["actual"]), (&"volts".into(), &2.889415.into()));
}

#[test]
fn the_vhdl_bench_checks_itself_in_either_standard() {
    let folder = folder("word <= d;");
    let bench = |standard: &str| {
        let arguments = format!("-c --std={standard} driver.vhd prüf/jbt6l77_tb.vhd -r jbt6l77_tb");
        Run::of(&mut folder.tool("ghdl", &arguments))
    };
    let written = folder.run("testbench jbt6l77 line.case --rtl driver.vhd --out prüf");
    has(&written.stdout, &["prüf/jbt6l77_tb.vhd", "prüf/jbt6l77_tb.v\n", "ghdl -c --std=08"]);
    for standard in ["93", "08"] {
        has(&bench(standard).stdout, &["PASSED: 343 steps"]);
    }
    let vectors = folder.read("prüf/jbt6l77.vectors");
    folder.write("prüf/jbt6l77.vectors", &vectors[..vectors.len() / 2]);
    has(&bench("08").stdout, &["FAILED: the vector file is cut short"]);

    // With no RTL, the bench is for the chip's own ports.
    edit(&folder, "out std_logic);", "out std_logic_vector(239 downto 0));");
    edit(&folder, "out_en <= load;", "out_en <= (others => load);");
    edit(&folder, "word <= d;", &format!("word <= {LOSES_A_BIT};"));
    assert_eq!(
        folder.run("testbench jbt6l77 line.case --language vhdl --out prüf").status,
        Some(0)
    );
    let failed = bench("08");
    assert_eq!(failed.status, Some(1));
    has(
        &failed.stdout,
        &["FAILED: case 1, step 168: dac_code differs at SC80: expected 111011, actual 011011"],
    );
}

#[test]
fn mended_arithmetic_gets_the_verdict_of_the_vhdl() {
    let result = replay(&folder(&format!("word <= {LOSES_A_BIT};")), TRANSLATED);
    assert_eq!(result.failed()["actual"], 0x1b);
    assert_eq!(result.json()["translation"]["cross_checked"], true);

    // `context` makes it VHDL-93, where the Synopsys packages are usual.
    let folder = folder(
        "word <= d when unsigned(d(5 downto 0)) < 64 and d(1 downto 0) <= 3 + context and d = d else not d;",
    );
    edit(&folder, "  signal word", "  constant context : integer := 0;\n  signal word");
    edit(
        &folder,
        "use ieee.numeric_std.all;",
        "use ieee.numeric_std.all, ieee.std_logic_unsigned.all;",
    );
    let run = folder.run(&format!("verify jbt6l77 {TRANSLATED} --cases 0"));
    assert_eq!(run.status, Some(0), "{run:#?}");
    for report in [run.stdout, folder.read("out/junit.xml"), folder.read("out/report.html")] {
        has(&report, &["translation of the VHDL", "simulator agrees on the first cases"]);
    }
}

#[test]
fn there_is_no_verdict_where_ghdl_and_the_translation_differ() {
    let words = ["dac_code differs", "passes", "--simulator ghdl"];
    let wrong_vhdl = folder(&two_faced("d", "true", "not d"));
    directed(&wrong_vhdl, &format!("jbt6l77 {TRANSLATED}")).refused(&words);
    replay(&wrong_vhdl, TRANSLATED).refused(&words);
    wrong_vhdl.run(&format!("verify jbt6l77 {TRANSLATED} --cases 2 --shard 2/2")).refused(&words);

    let wrong_translation = folder(&two_faced("not d", "true", "d"));
    replay(&wrong_translation, TRANSLATED).refused(&words);
    replay(&wrong_translation, GHDL).passed();

    let both_wrong = folder(&two_faced("not d", "true", "d(16 downto 0) & '0'"));
    replay(&both_wrong, TRANSLATED).refused(&["dac_code differs", "--simulator ghdl"]);
}

#[test]
fn a_verilog_top_is_not_cross_checked_and_says_so() {
    let folder = Folder::with("jbt6l77");
    let buffer = "library ieee; use ieee.std_logic_1164.all;
                  entity through is port (a : in std_logic; y : out std_logic); end;
                  architecture rtl of through is begin y <= a; end;";
    folder.write("through.vhd", buffer);
    let verilog =
        edited(&folder.read("jbt6l77.v"), "endmodule", "through u (.a(cph), .y());\nendmodule");
    folder.write("jbt6l77.v", verilog);
    let result = directed(&folder, "jbt6l77 --rtl jbt6l77.v --rtl through.vhd --simulator icarus");
    assert_eq!(result.passed()["translation"]["cross_checked"], false);
}

#[test]
fn ghdl_does_not_run_a_design_without_its_verilog_component() {
    let folder = folder("u : through port map (d, word);");
    let ports =
        "port (a : in std_logic_vector(17 downto 0); y : out std_logic_vector(17 downto 0));";
    edit(
        &folder,
        "  signal word",
        &format!("component through {ports} end component; signal word"),
    );
    folder.write(
        "through.v",
        "module through(input [17:0] a, output [17:0] y); assign y = a; endmodule",
    );
    replay(&folder, &format!("{GHDL} --rtl through.v")).refused(&["`through` is a Verilog module"]);
}

#[test]
fn a_fault_behind_a_rare_word_is_never_proved() {
    let prove = |logic: &str| folder(logic).run("prove jbt6l77 --rtl driver.vhd --jobs 1 --json");
    let rare = "d = \"101010101111001101\"";
    let run = prove(&format!("word <= {LOSES_A_BIT} when {rare} else d;"));
    assert_eq!(run.failed()["port"], "dac_code");
    assert_eq!(run.json()["translation"]["cross_checked"], true);

    let run = prove(&two_faced("d", rare, "not d"));
    assert_eq!((run.status, &run.json()["verdict"]), (Some(2), &"undecided".into()), "{run:#?}");
    has(text(&run.json()["reason"]), &["driver.vhd:24", "translate_off"]);
}

#[test]
fn make_asks_for_ghdl_when_the_sources_or_the_simulator_need_it() {
    let folder = folder("word <= d;");
    folder.write("rtl/inner/DRIVER.VHD", "");
    folder.write("outer.f", "-f inner.f\n");
    folder.write("inner.f", "driver.vhd\n");
    folder.write("plain.v", "");
    let asks = |goal: &str, variable: &str| {
        let mut make = folder.tool("make", &format!("--dry-run --old-file build/lcdcosim {goal}"));
        let variable = variable.replace("HERE/", &folder.path("").to_string_lossy());
        make.current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("MAKEFLAGS").arg(variable);
        Run::of(&mut make).stdout.contains("ghdl-mcode")
    };
    for variable in ["RTL=HERE/driver.vhd", "RTL=HERE/rtl", "RTL=HERE/outer.f", "SIMULATOR=ghdl"] {
        assert!(asks("verify", variable), "{variable}");
    }
    assert!(asks("prove", "RTL=HERE/driver.vhd") && asks("mutate", "RTL=HERE/driver.vhd"));
    assert!(!asks("verify", "RTL=HERE/plain.v"));
}
