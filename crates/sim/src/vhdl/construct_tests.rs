//! Each construct of `constructs.txt` has its right values in GHDL's simulator, and in the translation
//! unless that is refused.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;

use super::ghdl::{Ghdl, Standard};
use super::translate;
use crate::Rtl;
use crate::icarus::Icarus;
use crate::tool::{self, Tool};

const TABLE: &str = include_str!("constructs.txt");
const HELPERS: &str = include_str!("constructs.vhd");

#[derive(Default)]
struct Construct {
    name: &'static str,
    package: &'static str,
    /// The lines of the architecture, with its `begin` if it declares anything.
    text: String,
    /// The inputs of each step from power-on, and the output after it.
    values: Vec<(u8, u8)>,
    /// Words of the reason why a translation is refused, or is not enough for a proof.
    refusal: Option<&'static str>,
}

fn constructs() -> Vec<Construct> {
    let (mut all, byte) =
        (Vec::<Construct>::new(), |digits| u8::from_str_radix(digits, 16).unwrap());
    for line in TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some(name) = line.strip_prefix('[') {
            let name = name.trim_end_matches(']');
            all.push(Construct { name, package: "numeric_std", ..Construct::default() });
            continue;
        }
        let construct = all.last_mut().unwrap();
        match line.split_once(' ').unwrap_or_default() {
            ("package", name) => construct.package = name,
            ("refused", words) => construct.refusal = Some(words),
            ("gives", steps) => construct.values.extend(steps.split(' ').map(|step| {
                let (inputs, output) = step.split_once('>').unwrap();
                (byte(inputs), byte(output))
            })),
            _ => construct.text += &format!("{line}\n"),
        }
    }
    all
}

impl Construct {
    fn vhdl(&self, number: usize) -> String {
        let Self { package, text, .. } = self;
        let begin = if text.lines().any(|line| line == "begin") { "" } else { "begin\n" };
        format!(
            "library ieee; use ieee.std_logic_1164.all; use ieee.{package}.all; use work.helpers.all;\n\
             entity c{number} is port (clk : in std_logic; a, b : in std_logic_vector(3 downto 0);\n\
             y : out std_logic_vector(7 downto 0)); end;\n\
             architecture rtl of c{number} is\n{begin}{text}end;\n"
        )
    }

    /// Those of the table, and then every pair in a scrambled order.
    fn inputs(&self) -> Vec<u8> {
        let scrambled = (0..=255u8).map(|step| step.wrapping_mul(167).rotate_left(3));
        self.values.iter().map(|&(inputs, _)| inputs).chain(scrambled).collect()
    }
}

/// By construct, the digits of `y` after each step.
fn outputs(printed: &str) -> HashMap<usize, Vec<String>> {
    let mut outputs = HashMap::<_, Vec<_>>::new();
    for (number, digits) in
        printed.lines().filter_map(|line| line.strip_prefix("y ")?.split_once(' '))
    {
        outputs.entry(number.parse().unwrap()).or_default().push(digits.into());
    }
    outputs
}

fn in_ghdl(folder: &Path, constructs: &[Construct]) -> HashMap<usize, Vec<String>> {
    let (mut text, mut instances) = (HELPERS.to_owned(), String::new());
    for (number, construct) in constructs.iter().enumerate() {
        text += &construct.vhdl(number);
        let inputs: String = construct.inputs().iter().map(|step| format!("{step:02x}")).collect();
        let _ = writeln!(
            instances,
            "b{number} : block
               constant inputs : std_logic_vector := x\"{inputs}\";
               signal clk : std_logic := '0';
               signal a : std_logic_vector(3 downto 0) := inputs(0 to 3);
               signal b : std_logic_vector(3 downto 0) := inputs(4 to 7);
               signal y : std_logic_vector(7 downto 0);
             begin
               u : entity work.c{number} port map (clk, a, b, y);
               process begin
                 for step in 0 to inputs'length / 8 - 1 loop
                   b <= inputs(8 * step + 4 to 8 * step + 7); wait for 10 ns;
                   a <= inputs(8 * step to 8 * step + 3); wait for 10 ns;
                   clk <= '1'; wait for 10 ns; clk <= '0'; wait for 10 ns;
                   std.textio.write(std.textio.output, \"y {number} \" & to_string(y) & LF);
                 end loop;
                 wait;
               end process;
             end block;"
        );
    }
    text += &format!(
        "library ieee; use ieee.std_logic_1164.all;\nentity tb is end;\narchitecture a of tb is begin\n{instances}end;"
    );
    std::fs::write(folder.join("all.vhd"), text).unwrap();
    let mut command = Ghdl::find().unwrap().tool.command();
    command.current_dir(folder).arg("--elab-run").args(Standard::Vhdl2008.options());
    let mut analyse = Ghdl::find().unwrap().tool.command();
    analyse.current_dir(folder).arg("-a").args(Standard::Vhdl2008.options()).arg("all.vhd");
    tool::require(&mut analyse, "analyse").unwrap();
    let finished = tool::run(command.args(["tb", "--ieee-asserts=disable"])).unwrap();
    let errors: Vec<_> = finished.output.lines().filter(|line| !line.starts_with("y ")).collect();
    assert!(finished.succeeded, "{}", errors.join("\n"));
    outputs(&finished.output)
}

/// The Verilog, or why it is not to be trusted.
fn translated(folder: &Path, number: usize, construct: &Construct) -> Result<String, String> {
    let path = folder.join(format!("c{number}.vhd"));
    std::fs::write(&path, HELPERS.to_owned() + &construct.vhdl(number)).unwrap();
    let mut rtl = Rtl { files: vec![path], ..Rtl::default() };
    let result =
        translate(&mut rtl, &format!("c{number}")).map_err(|error| error.to_string())?.unwrap();
    result.refuse_if_wrong().map_err(|error| error.to_string())?;
    result.translation.doubt().map_or(Ok(std::fs::read_to_string(&rtl.files[0]).unwrap()), Err)
}

/// Icarus runs them, since it shows an x where Verilator would have a random bit.
fn in_icarus(
    folder: &Path,
    modules: &[(usize, &Construct, String)],
) -> HashMap<usize, Vec<String>> {
    let mut text = String::new();
    for (number, construct, verilog) in modules {
        let inputs = construct.inputs();
        let step = |inputs: &u8| format!("step(8'd{inputs});");
        let _ = writeln!(
            text,
            "{verilog}module tb{number};
               reg clk = 0; reg [3:0] a = {}, b = {}; wire [7:0] y;
               c{number} u (clk, a, b, y);
               task step(input [7:0] inputs);
                 begin
                   b = inputs[3:0]; #1 a = inputs[7:4]; #1 clk = 1; #1 clk = 0;
                   #1 $display(\"y {number} %b\", y);
                 end
               endtask
               initial begin {} end
             endmodule",
            inputs[0] >> 4,
            inputs[0] & 15,
            inputs.iter().map(step).collect::<String>()
        );
    }
    std::fs::write(folder.join("all.v"), text).unwrap();
    let compiler = Tool::find("IVERILOG", &["iverilog"], "Install Icarus").unwrap();
    let arguments = ["-g2005", "-o", "all.vvp", "all.v"];
    tool::require(compiler.command().current_dir(folder).args(arguments), "compile").unwrap();
    let mut vvp = Icarus::find().unwrap().runner.command();
    outputs(&tool::require(vvp.current_dir(folder).arg("all.vvp"), "simulate").unwrap())
}

#[test]
fn every_construct_is_right_or_refused() {
    let (folder, constructs) = (tempfile::tempdir().unwrap(), constructs());
    assert!(constructs.len() > 200);
    let (simulated, mut modules, mut wrong) = (in_ghdl(folder.path(), &constructs), vec![], vec![]);
    for (number, construct) in constructs.iter().enumerate() {
        let Construct { name, values, refusal, .. } = construct;
        assert!(!values.is_empty(), "[{name}] has no values");
        let differs =
            |((_, right), digits): &(&(u8, u8), &String)| format!("{right:08b}") != **digits;
        if let Some(((inputs, _), digits)) = values.iter().zip(&simulated[&number]).find(differs) {
            wrong.push(format!("[{name}] GHDL's simulator gives {digits} for {inputs:02x}"));
        }
        match (translated(folder.path(), number, construct), refusal) {
            (Ok(verilog), None) => modules.push((number, construct, verilog)),
            (Err(why), Some(words)) if why.contains(words) => {}
            // Another GHDL may take what this one refuses, and must then be right.
            (Ok(verilog), Some("cannot synthesize")) => modules.push((number, construct, verilog)),
            (Ok(_), Some(_)) => wrong.push(format!("[{name}] is not refused")),
            (Err(why), _) => wrong.push(format!("[{name}] is refused: {why}")),
        }
    }
    let translated = in_icarus(folder.path(), &modules);
    for (number, construct, _) in &modules {
        let (rights, actuals, inputs) =
            (&simulated[number], &translated[number], construct.inputs());
        assert_eq!([rights.len(), actuals.len()], [inputs.len(); 2]);
        let differs = |&step: &usize| {
            let mut digits = rights[step].chars().zip(actuals[step].chars());
            digits.any(|(right, actual)| "01".contains(right) && right != actual)
        };
        wrong.extend((0..inputs.len()).find(differs).map(|step| {
            let (name, inputs, right, actual) = (construct.name, inputs[step], &rights[step], &actuals[step]);
            format!("[{name}] the translation gives {actual} for {inputs:02x} at step {step}, not {right}")
        }));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
